package dev.banzhaf.stream.client;

import javax.net.ssl.SSLException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;

/** The cluster is away or refused something. The message is one line, fit to show. */
public final class ClusterException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What a caller can do about it. */
  public enum Kind {
    BROKER_AWAY,
    NO_ACCESS,
    OTHER
  }

  private final Kind kind;

  public ClusterException(String message) {
    this(Kind.OTHER, message);
  }

  private ClusterException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  /** Says what could not be done, and why, from a client's failure. */
  public static ClusterException of(String doing, KafkaSettings settings, Throwable failure) {
    Throwable root = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TimeoutException
          || cause instanceof java.util.concurrent.TimeoutException) {
        return new ClusterException(
            Kind.BROKER_AWAY,
            "cannot %s: the broker at %s did not answer within %s s (see --broker-timeout)"
                .formatted(doing, settings.bootstrapServers(), settings.patience().toSeconds()));
      }
      if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
        // Of a bad certificate, Kafka itself says only that the handshake failed.
        String detail = cause.getCause() instanceof SSLException tls ? ": " + tls.getMessage() : "";
        return new ClusterException(
            Kind.NO_ACCESS,
            "cannot %s: no access to the broker at %s: %s%s"
                .formatted(doing, settings.bootstrapServers(), cause.getMessage(), detail));
      }
      root = cause;
    }
    return new ClusterException(
        "cannot " + doing + ": " + (root.getMessage() == null ? root : root.getMessage()));
  }
}
