package dev.banzhaf;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;

/**
 * The part of Confluent's Schema Registry API that serializers use, on a free loopback port. No
 * real server is on Maven Central. It checks no compatibility.
 */
public final class StandInRegistry implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern IN_CONTEXT = Pattern.compile("/contexts/:?\\.?([^/:]*):?(/.*)");
  private static final Pattern SUBJECT = Pattern.compile("(?:^|&)subject=([^&]*)");

  private record Reply(int status, String body) {}

  private final HttpServer server;
  private final StandInSchemas store = new StandInSchemas();
  private final List<String> requests = new ArrayList<>();
  private final Map<String, String> required = new HashMap<>();
  private final Map<String, Integer> refusals = new HashMap<>();
  private final Set<String> forbidden = new HashSet<>();
  private boolean version7;
  private Reply failure;
  private volatile Duration delay = Duration.ZERO;

  public StandInRegistry() {
    this(null);
  }

  /** Serves HTTPS when given a context. */
  public StandInRegistry(SSLContext tls) {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try {
      server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
    }
    server.createContext("/", this::serve);
    server.start();
  }

  public String url() {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    return scheme + "://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Registers an Avro schema and returns its id. */
  public int register(String subject, String schema) {
    return register(subject, JSON.createObjectNode().put("schema", schema));
  }

  /** The same with the whole body of a registration, as for references or another type. */
  public synchronized int register(String subject, ObjectNode body) {
    return store.register(subject, body);
  }

  public synchronized String schema(int id) {
    return store.byId(id, null).get("schema").asText();
  }

  /** The GUID of the schema with this id under this subject. */
  public synchronized UUID guid(String subject, int id) {
    return UUID.fromString(store.byId(id, subject).get("guid").asText());
  }

  public synchronized Set<String> subjects() {
    return store.subjects();
  }

  /** Every request so far, as in {@code GET /schemas/ids/1}. */
  public synchronized List<String> requests() {
    return List.copyOf(requests);
  }

  public void requireAuthorization(String value) {
    requireHeader("Authorization", value);
  }

  public synchronized void requireHeader(String name, String value) {
    required.put(name, value);
  }

  /** Answers these paths with 404, as an older server does, or with 403. */
  public synchronized void refuse(String pathPrefix, int status) {
    refusals.put(pathPrefix, status);
  }

  /** Refuses a look-up of an id that names this subject. */
  public synchronized void forbid(String subject) {
    forbidden.add(subject);
  }

  /** Leaves the subject out of the reply for an id, as servers before version 8 do. */
  public synchronized void actAsVersion7() {
    version7 = true;
  }

  /** Answers every request so, until {@link #recover}. */
  public synchronized void failWith(int status, String body) {
    failure = new Reply(status, body);
  }

  public synchronized void recover() {
    failure = null;
  }

  /** Holds back each reply for this long. */
  public void delayBy(Duration delay) {
    this.delay = delay;
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = answer(exchange, exchange.getRequestBody().readAllBytes());
      Thread.sleep(delay.toMillis());
      byte[] body = reply.body().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "application/vnd.schemaregistry.v1+json");
      exchange.sendResponseHeaders(reply.status(), body.length == 0 ? -1 : body.length);
      exchange.getResponseBody().write(body);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized Reply answer(HttpExchange exchange, byte[] body) throws IOException {
    String method = exchange.getRequestMethod();
    String path = exchange.getRequestURI().getPath();
    requests.add(method + " " + path);
    if (failure != null) {
      return failure;
    }
    for (Map.Entry<String, String> header : required.entrySet()) {
      if (!header.getValue().equals(exchange.getRequestHeaders().getFirst(header.getKey()))) {
        return error(401, 401, "Unauthorized");
      }
    }
    String context = "";
    Matcher inContext = IN_CONTEXT.matcher(path);
    if (inContext.matches()) {
      context = inContext.group(1).isEmpty() ? "" : ":." + inContext.group(1) + ":";
      path = inContext.group(2);
    }
    for (Map.Entry<String, Integer> refusal : refusals.entrySet()) {
      if (path.startsWith(refusal.getKey())) {
        return error(refusal.getValue(), refusal.getValue(), "HTTP " + refusal.getValue());
      }
    }
    return route(method + " " + path, context, exchange.getRequestURI().getRawQuery(), body);
  }

  private Reply route(String request, String context, String query, byte[] body)
      throws IOException {
    String[] path = request.split("/");
    if (request.matches("GET /schemas/ids/\\d+(/subjects)?")) {
      Matcher given = SUBJECT.matcher(String.valueOf(query));
      String subject = given.find() ? URLDecoder.decode(given.group(1), UTF_8) : null;
      if (!context.isEmpty()) {
        subject = qualified(context, subject == null ? "" : subject);
      }
      int id = Integer.parseInt(path[3]);
      if (forbidden.contains(String.valueOf(subject))) {
        return error(403, 40301, "Forbidden");
      } else if (path.length == 5) {
        List<String> subjects = store.subjects(id, subject);
        return found(subjects == null ? null : JSON.valueToTree(subjects), 40403);
      }
      ObjectNode schema = store.byId(id, subject);
      return found(schema != null && version7 ? schema.without("subject") : schema, 40403);
    }
    if (request.matches("GET /schemas/guids/[^/]+(/ids)?")) {
      return found(path.length == 4 ? store.byGuid(path[3]) : store.ids(path[3]), 40403);
    }
    if (request.equals("GET /contexts")) {
      return found(JSON.valueToTree(store.contexts()), 404);
    }
    if (!request.matches("\\w+ /subjects/.+")) {
      return found(null, 404);
    }
    String subject = qualified(context, path[2]);
    if (request.matches("POST /subjects/[^/]+(/versions)?")) {
      ObjectNode schema = JSON.readValue(body, ObjectNode.class);
      if (path.length == 4) {
        store.register(subject, schema);
      }
      return found(store.version(subject, schema), store.has(subject) ? 40403 : 40401);
    }
    if (request.matches("GET /subjects/[^/]+/versions/\\d+")) {
      return found(
          store.version(subject, Integer.parseInt(path[4])), store.has(subject) ? 40402 : 40401);
    }
    return found(null, 404);
  }

  private static String qualified(String context, String subject) {
    return subject.startsWith(":.") ? subject : context + subject;
  }

  private static Reply found(JsonNode body, int codeIfMissing) {
    return body == null ? error(404, codeIfMissing, "Not found") : new Reply(200, body.toString());
  }

  private static Reply error(int status, int code, String message) {
    return new Reply(
        status, JSON.createObjectNode().put("error_code", code).put("message", message).toString());
  }
}
