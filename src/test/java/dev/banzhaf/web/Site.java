package dev.banzhaf.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.banzhaf.TestBroker;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ConditionFactory;

/** A dashboard on topics of its own, with a client for its API. */
final class Site implements AutoCloseable {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final KafkaSettings settings;
  final Topics topics = Topics.of(TestBroker.newPrefix());
  private WebServer server;
  private Dashboard dashboard;
  private int port;

  Site() throws IOException {
    this(KafkaSettings.of(TestBroker.bootstrapServers()));
  }

  Site(KafkaSettings settings) throws IOException {
    this.settings = settings;
    start();
  }

  static ConditionFactory soon() {
    return await().atMost(Duration.ofSeconds(40)).pollInterval(Duration.ofMillis(50));
  }

  static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  /** After {@link #close}, on the same port again. */
  void start() throws IOException {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
    server = WebServer.start(address, null, new Probes(() -> true, () -> true, () -> ""));
    port = server.port();
    List<String> flags =
        List.of(
            "--bootstrap-servers", settings.bootstrapServers(), "--topic-prefix", topics.prefix());
    dashboard = server.serveDashboard(settings, topics, flags);
  }

  Dashboard dashboard() {
    return dashboard;
  }

  URI url(String path) {
    return URI.create("http://127.0.0.1:" + port + "/" + path);
  }

  HttpResponse<String> get(String path) throws IOException, InterruptedException {
    return CLIENT.send(
        HttpRequest.newBuilder(url(path)).build(), HttpResponse.BodyHandlers.ofString());
  }

  /** By HTTP/1.0 on a bare socket, so that the body comes in no chunks and nothing reads ahead. */
  Socket request(String path) throws IOException {
    Socket socket = new Socket();
    socket.setSoTimeout(40_000);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    socket.getOutputStream().write(("GET /" + path + " HTTP/1.0\r\n\r\n").getBytes(UTF_8));
    return socket;
  }

  JsonNode json(String path) throws IOException, InterruptedException {
    HttpResponse<String> response = get(path);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return Bodies.JSON.readTree(response.body());
  }

  void awaitAnswers(long count) {
    soon().until(() -> dashboard.ready() && dashboard.status().counts().answers() == count);
  }

  @Override
  public void close() {
    server.close();
  }
}
