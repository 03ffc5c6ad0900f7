package dev.banzhaf.stream;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.wire.RegistryException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sits out an outage of the schema registry. Skipping the record would lose or reorder events. */
final class RegistryWait {
  private static final Logger LOG = LoggerFactory.getLogger(RegistryWait.class);

  private final AtomicInteger waiting = new AtomicInteger();
  private volatile boolean stopping;

  /** Repeats the call until the registry answers, or the processor stops. */
  <T> T call(Supplier<T> call) {
    try {
      return call.get();
    } catch (RegistryException e) {
      throwUnlessPassing(e);
      if (waiting.getAndIncrement() == 0) {
        LOG.warn("paused until the schema registry is back: {}", e.getMessage());
      }
      try {
        return retry(call);
      } finally {
        waiting.decrementAndGet();
      }
    }
  }

  private <T> T retry(Supplier<T> call) {
    while (true) {
      Cluster.pause();
      try {
        T result = call.get();
        LOG.info("the schema registry is back");
        return result;
      } catch (RegistryException e) {
        throwUnlessPassing(e);
      }
    }
  }

  private void throwUnlessPassing(RegistryException e) {
    if (!e.retriable() || stopping) {
      throw e;
    }
  }

  boolean waiting() {
    return waiting.get() > 0;
  }

  void stop() {
    stopping = true;
  }
}
