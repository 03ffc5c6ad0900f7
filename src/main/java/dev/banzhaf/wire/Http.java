package dev.banzhaf.wire;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Requests that are answered in JSON and in time, or fail with a {@link RegistryException}. */
final class Http {
  /** Short, because a stream thread waits this long inside its transaction. */
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** The body is a missing node if it was not JSON. */
  record Response(int status, JsonNode body) {
    boolean isOutage() {
      // 501 says that the server does not have the route, which waiting will not change.
      return (status >= 500 && status != 501) || status == 408 || status == 429;
    }
  }

  private final HttpClient client;
  private final String trustStore;

  /**
   * Contacts nobody yet.
   *
   * @param tls null for the JVM's own trust
   * @param trustStore the setting to check when a certificate is not trusted
   */
  Http(@Nullable SSLContext tls, String trustStore) {
    HttpClient.Builder builder =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT);
    client = (tls == null ? builder : builder.sslContext(tls)).build();
    this.trustStore = trustStore;
  }

  /** A request's own time-out ends with the headers; this one covers a body that stalls too. */
  Response send(String server, HttpRequest request) {
    CompletableFuture<HttpResponse<byte[]>> pending =
        client.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray());
    try {
      HttpResponse<byte[]> response = pending.get(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      return new Response(response.statusCode(), parse(response.body()));
    } catch (TimeoutException e) {
      throw new RegistryException(
          server + " did not answer in " + TIMEOUT.toSeconds() + " s", true);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new RegistryException("interrupted while waiting for " + server, true);
    } catch (ExecutionException e) {
      throw failure(server, e);
    } finally {
      pending.cancel(true);
    }
  }

  private RegistryException failure(String server, ExecutionException e) {
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertificateException) {
        return new RegistryException(
            "the certificate of %s is not trusted (%s); check %s"
                .formatted(server, cause.getMessage(), trustStore),
            false);
      }
    }
    Throwable cause = e.getCause();
    String detail = cause == null || cause instanceof ConnectException ? "" : ": " + cause;
    return new RegistryException(server + " cannot be reached" + detail, true);
  }

  private static JsonNode parse(byte[] body) {
    try {
      return MAPPER.readTree(body);
    } catch (IOException notJson) {
      return MissingNode.getInstance();
    }
  }
}
