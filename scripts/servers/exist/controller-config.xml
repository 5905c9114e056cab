<configuration xmlns="http://exist.sourceforge.net/NS/exist">
  <forward pattern="/rest" servlet="EXistServlet"/>
</configuration>
