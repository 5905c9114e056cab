import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.ServletContextHandler;
import org.eclipse.jetty.servlet.ServletHolder;
import org.exist.http.servlets.EXistServlet;
import org.exist.http.urlrewrite.XQueryURLRewrite;
import org.exist.security.Account;
import org.exist.security.SecurityManager;
import org.exist.security.internal.Password;
import org.exist.storage.BrokerPool;
import org.exist.storage.DBBroker;
import org.exist.util.Configuration;

/** Usage: Launcher PORT. Serves eXist-db's REST API on loopback, configured by the working folder's files. */
public final class Launcher {
  private Launcher() {}

  public static void main(String[] arguments) throws Exception {
    BrokerPool.configure(1, 20, new Configuration("conf.xml", Optional.of(Path.of("").toAbsolutePath())));
    BrokerPool pool = BrokerPool.getInstance();
    Runtime.getRuntime().addShutdownHook(new Thread(pool::shutdown));

    SecurityManager security = pool.getSecurityManager();
    try (DBBroker broker = pool.get(Optional.of(security.getSystemSubject()))) {
      Account admin = security.getAccount("admin");
      admin.setCredential(new Password(admin, "admin"));
      broker.getBrokerPool().getSecurityManager().updateAccount(admin);
    }

    ServletContextHandler context = new ServletContextHandler(ServletContextHandler.SESSIONS);
    context.setContextPath("/exist");
    context.setResourceBase(".");
    ServletHolder rest = new ServletHolder("EXistServlet", EXistServlet.class);
    rest.setInitOrder(0);
    context.getServletHandler().addServlet(rest);
    // As in a whole eXist-db, requests come through the rewriter, which leaves their paths percent-encoded.
    ServletHolder rewriter = context.addServlet(XQueryURLRewrite.class, "/*");
    rewriter.setInitParameter("config", "controller-config.xml");
    rewriter.setInitOrder(1);
    Server server = new Server(new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0])));
    server.setHandler(context);
    server.start();
  }
}
