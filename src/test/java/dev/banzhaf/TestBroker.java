package dev.banzhaf;

import dev.banzhaf.embedded.EmbeddedBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.FileUtils;

/** One real broker for all the tests of a JVM. Each test keeps to a topic prefix of its own. */
public final class TestBroker {
  /** How many partitions a new topic gets. */
  public static final int PARTITIONS = 2;

  private static final AtomicInteger PREFIXES = new AtomicInteger();
  private static EmbeddedBroker broker;

  private TestBroker() {}

  /** Starts the broker on first use. It stops with the JVM. */
  public static synchronized String bootstrapServers() {
    if (broker == null) {
      Path folder = newFolder();
      broker = EmbeddedBroker.start(folder, 0, PARTITIONS, Map.of("log.cleaner.backoff.ms", "200"));
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    broker.close();
                    FileUtils.deleteQuietly(folder.toFile());
                  }));
    }
    return broker.bootstrapServers();
  }

  /** A topic prefix that no other test has. */
  public static String newPrefix() {
    return "t" + PREFIXES.incrementAndGet() + "-";
  }

  /** A loopback port that was free a moment ago. */
  public static int freePort() {
    return EmbeddedBroker.freePort();
  }

  private static Path newFolder() {
    try {
      return Files.createTempDirectory("banzhaf-test-broker");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
