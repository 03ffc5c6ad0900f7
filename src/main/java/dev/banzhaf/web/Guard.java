package dev.banzhaf.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.MethodNotAllowedResponse;
import io.javalin.http.UnauthorizedResponse;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether a request is served at all, and sets the headers that every response has. */
final class Guard {
  private static final String CONTENT_SECURITY_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
          + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  /** Never resolved: a foreign name that resolves to loopback is just what DNS rebinding is. */
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile(
          "(localhost\\.?|127(\\.\\d{1,3}){3}|\\[(::1|0:0:0:0:0:0:0:1)])(:\\d+)?",
          Pattern.CASE_INSENSITIVE);

  private final boolean loopback;
  private final @Nullable String token;

  Guard(boolean loopback, @Nullable String token) {
    this.loopback = loopback;
    this.token = token;
  }

  void check(Context request) {
    request
        .header("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        .header("X-Content-Type-Options", "nosniff")
        .header("Referrer-Policy", "no-referrer")
        .header("Cross-Origin-Resource-Policy", "same-origin")
        .header("Cache-Control", "no-store");
    String host = request.header("Host");
    if (loopback && host != null && !LOOPBACK_HOST.matcher(host).matches()) {
      throw new ForbiddenResponse(
          "this server listens on loopback, so the Host must be localhost, 127.0.0.1 or [::1]");
    }
    if (!request.method().equals(HandlerType.GET) && !request.method().equals(HandlerType.HEAD)) {
      request.header("Allow", "GET, HEAD");
      throw new MethodNotAllowedResponse("this server is read-only");
    }
    if (token != null
        && !request.path().startsWith("/health/")
        && !MessageDigest.isEqual(offered(request).getBytes(UTF_8), token.getBytes(UTF_8))) {
      request.header("WWW-Authenticate", "Basic realm=\"banzhaf-streams\", charset=\"UTF-8\"");
      throw new UnauthorizedResponse(
          "send the token as 'Authorization: Bearer TOKEN', or as the password of any user name");
    }
  }

  /** The token in the request, or the empty string. */
  private static String offered(Context request) {
    String header = request.header("Authorization");
    String[] words = header == null ? new String[0] : header.split(" +", 2);
    if (words.length == 2 && words[0].equalsIgnoreCase("Bearer")) {
      return words[1];
    }
    if (words.length == 2 && words[0].equalsIgnoreCase("Basic")) {
      try {
        String userAndPassword = new String(Base64.getDecoder().decode(words[1]), UTF_8);
        return userAndPassword.substring(userAndPassword.indexOf(':') + 1);
      } catch (IllegalArgumentException notBase64) {
        return "";
      }
    }
    return "";
  }
}
