package dev.banzhaf.web;

import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.wire.RegistryException;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HttpResponseException;
import io.javalin.http.HttpStatus;
import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.channels.ServerSocketChannel;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.common.errors.InterruptException;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the probes and the metrics, and the dashboard once it is started. */
public final class WebServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebServer.class);

  /** Each subscriber has a thread, and as many are left for other requests. */
  private static final int MAX_THREADS = 2 * Subscribers.MAX;

  /** Small, as what waits here for a slow subscriber is stale by the time it is read. */
  private static final int SEND_BUFFER_BYTES = 64 << 10;

  /** Also how long a subscriber that has stopped reading keeps its place. */
  private static final long IDLE_MILLIS = 30_000;

  /** Halfway through this, a request that still waits for the broker is interrupted. */
  private static final int STOP_MILLIS = 1_000;

  /** Room for the longest answer id, percent-encoded. */
  private static final int MAX_HEADER_BYTES = 64 << 10;

  private final Map<String, Handler> routes = new ConcurrentHashMap<>();
  private final InetAddress host;
  private final Javalin javalin;
  private volatile @Nullable Dashboard dashboard;

  /**
   * Starts to listen.
   *
   * @param address port 0 takes any free port
   * @param token what every request but a probe must bring, or null to let everyone in
   * @throws IOException when the address is taken or is not this machine's
   */
  public static WebServer start(InetSocketAddress address, @Nullable String token, Probes probes)
      throws IOException {
    // Bound here, so that a taken port is a plain exception with nothing started or logged.
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address);
      return new WebServer(channel, address.getAddress(), token, probes);
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  private WebServer(
      ServerSocketChannel channel, InetAddress host, @Nullable String token, Probes probes) {
    this.host = host;
    routes.put("/health/live", request -> probe(request, probes.live().getAsBoolean()));
    routes.put("/health/ready", request -> probe(request, probes.ready().getAsBoolean()));
    routes.put(
        "/metrics",
        request ->
            request
                .contentType("text/plain; version=0.0.4; charset=utf-8")
                .result(probes.metrics().get()));
    routes.putAll(Assets.routes());
    routes.put("/", Assets.file("starting.html"));
    Guard guard = new Guard(host.isLoopbackAddress(), token);
    javalin =
        Javalin.start(
            config -> {
              listen(config, channel);
              config.routes.before(guard::check);
              config.routes.get("*", this::route);
              config.routes.head("*", this::route);
              config.routes.exception(HttpResponseException.class, WebServer::fail);
              config.routes.exception(Exception.class, WebServer::fail);
            });
  }

  private static void listen(JavalinConfig config, ServerSocketChannel channel) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    QueuedThreadPool threads = new QueuedThreadPool(MAX_THREADS, 4);
    threads.setName("http");
    threads.setStopTimeout(STOP_MILLIS);
    config.jetty.threadPool = threads;
    config.jetty.addConnector(
        (server, http) -> {
          http.setRequestHeaderSize(MAX_HEADER_BYTES);
          ServerConnector connector =
              new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
          connector.setIdleTimeout(IDLE_MILLIS);
          connector.setAcceptedSendBufferSize(SEND_BUFFER_BYTES);
          try {
            connector.open(channel);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          return connector;
        });
  }

  /**
   * Starts the dashboard, which waits for its broker and topics by itself, and stops with this
   * server. Call it once.
   *
   * @param flags what the commands that the page shows need to reach the same topics; no secrets
   */
  public Dashboard serveDashboard(KafkaSettings settings, Topics topics, List<String> flags) {
    Dashboard started = new Dashboard(settings, topics, flags);
    routes.putAll(new Api(started).routes());
    routes.put("/", Assets.file("index.html"));
    dashboard = started;
    return started;
  }

  public int port() {
    return javalin.port();
  }

  /** Where a browser on this machine finds the server. */
  public URI url() {
    String name = host.isAnyLocalAddress() ? "127.0.0.1" : host.getHostAddress();
    boolean bracketed = host instanceof Inet6Address && !host.isAnyLocalAddress();
    return URI.create("http://" + (bracketed ? "[" + name + "]" : name) + ":" + port() + "/");
  }

  private void route(Context request) throws Exception {
    Handler handler = routes.get(request.path());
    if (handler == null) {
      throw dashboard == null && request.path().startsWith("/api/")
          ? new ServiceUnavailableResponse("the dashboard is starting; try again in a moment")
          : new NotFoundResponse("nothing is served at this path");
    }
    handler.handle(request);
  }

  private static void probe(Context request, boolean up) {
    request.status(up ? HttpStatus.OK : HttpStatus.SERVICE_UNAVAILABLE);
    request.json(Map.of("status", up ? "UP" : "DOWN"));
  }

  private static void fail(Exception failure, Context request) {
    HttpStatus status = HttpStatus.SERVICE_UNAVAILABLE;
    if (failure instanceof HttpResponseException refusal) {
      status = HttpStatus.forStatus(refusal.getStatus());
    } else if (!(failure instanceof ClusterException
        || failure instanceof RegistryException
        || failure instanceof InterruptedException
        || failure instanceof InterruptException
        || (failure instanceof IOException && request.res().isCommitted()))) {
      LOG.error("A request for {} failed", request.path(), failure);
      status = HttpStatus.INTERNAL_SERVER_ERROR;
    }
    if (request.res().isCommitted()) {
      // Half a download must not pass for a whole one.
      ServletContextRequest.getServletContextRequest(request.req())
          .getServletChannel()
          .abort(failure);
      return;
    }
    request.res().resetBuffer();
    request.removeHeader("Content-Disposition");
    request.status(status).json(Map.of("error", String.valueOf(failure.getMessage())));
  }

  @Override
  public void close() {
    Dashboard started = dashboard;
    if (started != null) {
      started.subscribers().close();
    }
    javalin.stop();
    if (started != null) {
      started.close();
    }
  }
}
