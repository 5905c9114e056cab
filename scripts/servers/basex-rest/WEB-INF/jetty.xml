<!DOCTYPE Configure PUBLIC "-//Jetty//Configure//EN" "configure.dtd">
<!-- One connector, on loopback. BaseX sets its port. -->
<Configure id="Server" class="org.eclipse.jetty.server.Server">
  <Call name="addConnector">
    <Arg>
      <New class="org.eclipse.jetty.server.ServerConnector">
        <Arg name="server"><Ref refid="Server"/></Arg>
        <Set name="host">127.0.0.1</Set>
      </New>
    </Arg>
  </Call>
</Configure>
