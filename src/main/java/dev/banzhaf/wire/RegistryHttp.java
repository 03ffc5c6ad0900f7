package dev.banzhaf.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.banzhaf.wire.RegistrySettings.Endpoint;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends one request to the first of the registry's servers that answers. */
final class RegistryHttp {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

  /** The registry's codes for no such subject, version and schema. */
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  /** What a server said, when that was no failure of its own. */
  record Reply(String address, int status, JsonNode body) {
    boolean isNotFound() {
      return status == 404 && NOT_FOUND.contains(body.path("error_code").asInt());
    }

    String describe() {
      String message = Cursor.excerpt(body.path("message").asText(), 300);
      return "the schema registry at %s answered HTTP %s%s"
          .formatted(address, status, message.isEmpty() ? "" : " (" + message + ")");
    }
  }

  private final List<Endpoint> endpoints;
  private final Http http;
  private final RegistryLogin login;
  private volatile int preferred;

  RegistryHttp(RegistrySettings settings) {
    endpoints = settings.endpoints();
    http = settings.http();
    login = new RegistryLogin(settings, http);
  }

  /** Whether the registry's URL names a context, which the server then keeps to. */
  boolean inContext() {
    return URI.create(endpoints.get(preferred).address).getPath().contains("/contexts/");
  }

  /** A GET, or with a body a POST. */
  Reply send(String path, byte @Nullable [] body) {
    return admitted(firstReply(path, body));
  }

  /** A GET that this account can do without; null if it is not allowed to. */
  @Nullable Reply sendIfAllowed(String path) {
    Reply reply = firstReply(path, null);
    return reply.status() == 403 ? null : admitted(reply);
  }

  /** A JSON list, which is empty if this server does not have it or show it to this account. */
  JsonNode list(String path) {
    Reply reply = sendIfAllowed(path);
    return reply != null && reply.body().isArray() ? reply.body() : MissingNode.getInstance();
  }

  private Reply admitted(Reply reply) {
    if (reply.status() == 401 || reply.status() == 403) {
      // The body is left out, in case it repeats the credentials.
      throw new RegistryException(
          "the schema registry at %s refused access (HTTP %s); check %s"
              .formatted(reply.address(), reply.status(), login.settingsInUse()),
          false);
    }
    return reply;
  }

  private Reply firstReply(String path, byte @Nullable [] body) {
    List<String> outages = new ArrayList<>();
    int first = preferred;
    for (int i = 0; i < endpoints.size(); i++) {
      int index = (first + i) % endpoints.size();
      try {
        Reply reply = exchange(endpoints.get(index), path, body);
        if (reply.status() == 401 && login.renew()) {
          reply = exchange(endpoints.get(index), path, body);
        }
        preferred = index;
        return reply;
      } catch (RegistryException e) {
        if (!e.retriable()) {
          throw e;
        }
        outages.add(e.getMessage());
      }
    }
    throw new RegistryException(String.join("; ", outages), true);
  }

  private Reply exchange(Endpoint endpoint, String path, byte @Nullable [] body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(endpoint.address + path))
            .header("Accept", MEDIA_TYPE + ", application/json");
    login.sign(request, endpoint);
    if (body != null) {
      request.header("Content-Type", MEDIA_TYPE).POST(HttpRequest.BodyPublishers.ofByteArray(body));
    }
    Http.Response response =
        http.send("the schema registry at " + endpoint.address, request.build());
    Reply reply = new Reply(endpoint.address, response.status(), response.body());
    if (response.isOutage()) {
      throw new RegistryException(reply.describe(), true);
    }
    return reply;
  }
}
