import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;

/** Usage: Launcher PORT WEBAPP. Serves RDF4J Server's unpacked war on loopback, without its JSP pages. */
public final class Launcher {
  private Launcher() {}

  public static void main(String[] arguments) throws Exception {
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir("tomcat");
    tomcat.setPort(Integer.parseInt(arguments[0]));
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat.getConnector().setThrowOnFailure(true);
    tomcat.setAddDefaultWebXmlToWebapp(false);
    Context context = tomcat.addWebapp("/rdf4j-server", arguments[1]);
    context.getJarScanner().setJarScanFilter((type, jar) -> false); // Saves seconds; web.xml says all.
    tomcat.start();
    tomcat.getServer().await();
  }
}
