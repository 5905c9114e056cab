<!-- eXist-db's core, without Lucene or range indexes. It keeps white space, and reads no external DTD or entity. -->
<exist>
  <db-connection database="native" files="data" cacheSize="64M" collectionCache="16M" pageSize="4096">
    <pool min="1" max="20" sync-period="120000" wait-before-shutdown="10000"/>
    <recovery enabled="yes" journal-dir="data" size="100M" sync-on-commit="no" group-commit="no"/>
    <watchdog query-timeout="-1" output-size-limit="1000000"/>
  </db-connection>
  <binary-manager><cache class="org.exist.util.io.FileFilterInputStreamCache"/></binary-manager>
  <indexer caseSensitive="yes" suppress-whitespace="none" preserve-whitespace-mixed-content="yes"/>
  <parser>
    <xml>
      <features>
        <feature name="http://xml.org/sax/features/external-general-entities" value="false"/>
        <feature name="http://xml.org/sax/features/external-parameter-entities" value="false"/>
        <feature name="http://apache.org/xml/features/nonvalidating/load-external-dtd" value="false"/>
      </features>
    </xml>
  </parser>
  <serializer indent="yes" enable-xinclude="yes" enable-xsl="no" add-exist-id="none"/>
  <validation mode="no"/>
  <xquery enable-query-rewriting="yes" enable-java-binding="no" backwardCompatible="no" enforce-index-use="always">
    <builtin-modules>
      <module uri="http://www.w3.org/2005/xpath-functions/array" class="org.exist.xquery.functions.array.ArrayModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/map" class="org.exist.xquery.functions.map.MapModule"/>
      <module uri="http://www.w3.org/2005/xpath-functions/math" class="org.exist.xquery.functions.math.MathModule"/>
      <module uri="http://exist-db.org/xquery/request" class="org.exist.xquery.functions.request.RequestModule"/>
      <module uri="http://exist-db.org/xquery/response" class="org.exist.xquery.functions.response.ResponseModule"/>
      <module uri="http://exist-db.org/xquery/securitymanager"
              class="org.exist.xquery.functions.securitymanager.SecurityManagerModule"/>
      <module uri="http://exist-db.org/xquery/system" class="org.exist.xquery.functions.system.SystemModule"/>
      <module uri="http://exist-db.org/xquery/util" class="org.exist.xquery.functions.util.UtilModule"/>
      <module uri="http://exist-db.org/xquery/xmldb" class="org.exist.xquery.functions.xmldb.XMLDBModule"/>
    </builtin-modules>
  </xquery>
</exist>
