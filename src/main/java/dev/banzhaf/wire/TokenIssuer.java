package dev.banzhaf.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gets tokens by OAuth's client credentials grant (RFC 6749, section 4.4). Kafka's own class for
 * this sleeps between tries and cannot tell an outage from a refusal. Thread-safe.
 */
final class TokenIssuer {
  /** For a token that does not say how long it lasts. */
  private static final long DEFAULT_SECONDS = 300;

  private final Http http;
  private final String issuer;
  private final HttpRequest request;
  private @Nullable String token;
  private long renewAt;

  TokenIssuer(Http http, URI url, String clientId, String secret, @Nullable String scope) {
    this.http = http;
    issuer = "the token issuer at " + RegistrySettings.address(url);
    String form =
        "grant_type=client_credentials"
            + (scope == null ? "" : "&scope=" + URLEncoder.encode(scope, UTF_8));
    request =
        HttpRequest.newBuilder(url)
            .header("Accept", "application/json")
            .header("Authorization", RegistryLogin.basic(clientId + ":" + secret))
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(HttpRequest.BodyPublishers.ofString(form))
            .build();
  }

  /** The last token, or a new one once four fifths of its life have passed. */
  synchronized String token() {
    if (token == null || System.nanoTime() - renewAt >= 0) {
      Http.Response response = http.send(issuer, request);
      String issued = response.body().path("access_token").asText("");
      if (response.status() != 200 || !RegistryLogin.fitsHeader(issued)) {
        throw failure(response);
      }
      long seconds = response.body().path("expires_in").asLong(DEFAULT_SECONDS);
      renewAt = System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds) / 5 * 4;
      token = issued;
    }
    return token;
  }

  synchronized void forget() {
    token = null;
  }

  private RegistryException failure(Http.Response response) {
    // Only the standard's code word is repeated: the rest of the body may hold the secret.
    String code = response.body().path("error").asText();
    String said =
        "%s gave no token (HTTP %s%s)"
            .formatted(issuer, response.status(), code.matches("[a-z_]{1,40}") ? ", " + code : "");
    return response.isOutage()
        ? new RegistryException(said, true)
        : new RegistryException(
            said + "; check its URL and the client's id, secret and scope", false);
  }
}
