package dev.banzhaf.stream.client;

import dev.banzhaf.wire.RegistryException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;

/** Waits for a broker or a schema registry, and says so. Kafka's clients would wait in silence. */
public final class Cluster {
  private static final Duration FIRST_TRY = Duration.ofSeconds(3);

  /** How long a broker that takes connections may be silent before anybody is told. */
  private static final Duration BUSY = Duration.ofSeconds(20);

  private static final int CONNECT_MS = 2_000;
  private static final Duration REMINDER = Duration.ofSeconds(30);
  private static final Duration PAUSE = Duration.ofMillis(500);

  /** Something that may need the schema registry. */
  public interface RegistryCall<T, E extends Exception> {
    T call() throws E;
  }

  private Cluster() {}

  /**
   * Returns once a broker answers.
   *
   * @throws ClusterException when the settings' patience runs out, or access is refused
   */
  public static void await(KafkaSettings settings, Consumer<String> say) {
    Duration patience = settings.patience();
    long start = System.nanoTime();
    if (answersQuietly(settings, patience)) {
      return;
    }
    Duration left = patience.minusNanos(System.nanoTime() - start);
    if (left.compareTo(PAUSE) > 0) {
      say.accept(
          "waiting for a broker at %s, for up to %s s"
              .formatted(settings.bootstrapServers(), patience.toSeconds()));
      if (answers(settings, left)) {
        return;
      }
    }
    throw new ClusterException(
        "no broker answered at %s within %s s; start one with 'banzhaf run', or check --bootstrap-servers and security.protocol"
            .formatted(settings.bootstrapServers(), patience.toSeconds()));
  }

  /**
   * The same for a service, which never gives up.
   *
   * @throws InterruptException when the thread is interrupted
   */
  public static void awaitForever(KafkaSettings settings, Consumer<String> say) {
    for (boolean up = answersQuietly(settings, BUSY); !up; up = answers(settings, REMINDER)) {
      say.accept("waiting for a broker at " + settings.bootstrapServers());
    }
  }

  /** Waits for as long as nothing shows that the broker is away, and at most this long. */
  private static boolean answersQuietly(KafkaSettings settings, Duration limit) {
    Duration first = Collections.min(List.of(FIRST_TRY, limit));
    Duration rest = Collections.min(List.of(BUSY, limit)).minus(first);
    return answers(settings, first)
        || (!rest.isZero() && mayBeBusy(settings, first) && answers(settings, rest));
  }

  /**
   * Whether a broker that has been silent this long may just be slow, or this process starved. Its
   * system takes connections however busy it is, and refuses them once the broker is gone.
   */
  @SuppressWarnings("AddressSelection") // any address of the name will do
  public static boolean mayBeBusy(KafkaSettings settings, Duration silence) {
    if (silence.compareTo(BUSY) >= 0) {
      return false;
    }
    for (String server : settings.bootstrapServers().split(",", -1)) {
      String host = Utils.getHost(server.strip());
      Integer port = Utils.getPort(server.strip());
      try (Socket socket = new Socket()) {
        if (host != null && port != null) {
          socket.connect(new InetSocketAddress(host, port), CONNECT_MS);
          return true;
        }
      } catch (IOException away) {
        // The next one may be up.
      }
    }
    return false;
  }

  /**
   * Tries again through an outage of the schema registry, for as long as it would for a broker.
   *
   * @throws RegistryException when that time runs out, or waiting cannot help
   */
  public static <T, E extends Exception> T awaitRegistry(
      KafkaSettings settings, Consumer<String> say, RegistryCall<T, E> call) throws E {
    long deadline = System.nanoTime() + settings.patience().toNanos();
    for (boolean told = false; ; told = true) {
      try {
        return call.call();
      } catch (RegistryException e) {
        if (!e.retriable() || deadline - System.nanoTime() < 0) {
          throw e;
        }
        if (!told) {
          say.accept(e.getMessage() + "; waiting up to " + settings.patience().toSeconds() + " s");
        }
        pause();
      }
    }
  }

  private static boolean answers(KafkaSettings settings, Duration wait) {
    long deadline = System.nanoTime() + wait.toNanos();
    do {
      try {
        describe(settings, deadline);
        return true;
      } catch (TimeoutException e) {
        return false;
      } catch (InterruptException e) {
        throw e;
      } catch (KafkaException e) {
        // A container's name resolves only once it has started.
        if (!String.valueOf(e.getCause()).contains("No resolvable bootstrap urls")) {
          throw ClusterException.of("connect", settings, e);
        }
        pause();
      }
    } while (deadline - System.nanoTime() > 0);
    return false;
  }

  private static void describe(KafkaSettings settings, long deadline) {
    Admin admin = Admin.create(settings.admin());
    try {
      long millis = Duration.ofNanos(deadline - System.nanoTime()).toMillis();
      DescribeClusterOptions options = new DescribeClusterOptions();
      options.timeoutMs((int) Math.max(PAUSE.toMillis(), Math.min(Integer.MAX_VALUE, millis)));
      result(admin.describeCluster(options).nodes());
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /** Waits for an admin call, and throws its failure as the other clients would. */
  public static <T> T result(KafkaFuture<T> call) {
    try {
      return call.get();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
    }
  }

  public static void pause() {
    try {
      Thread.sleep(PAUSE.toMillis());
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
