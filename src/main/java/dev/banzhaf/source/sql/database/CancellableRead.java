package dev.banzhaf.source.sql.database;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One transaction's work, which is cancelled in the database if the caller is interrupted or the
 * process ends. A server would otherwise run a statement to its end for a client that is gone. The
 * work has a thread of its own, because a thread that waits in a driver ignores interrupts.
 */
public final class CancellableRead<T> {
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final int REPEAT_MILLIS = 50;

  private final FutureTask<T> task;
  private final Thread worker;
  private volatile @Nullable ReadTransaction transaction;
  private volatile boolean cancelled;

  public CancellableRead(Database database, Function<ReadTransaction, T> work) {
    task =
        new FutureTask<>(
            () -> {
              try (ReadTransaction opened = new ReadTransaction(database)) {
                transaction = opened;
                if (cancelled) { // while it connected
                  throw cancellation();
                }
                return work.apply(opened);
              }
            });
    worker = new Thread(task, "database");
    worker.setDaemon(true);
  }

  /**
   * Returns once the transaction is closed. An interrupt makes it a {@link CancellationException}.
   */
  public T run() {
    Thread hook = new Thread(this::cancel, "cancel-statement");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      worker.start();
      return task.get();
    } catch (InterruptedException e) {
      cancel();
      Thread.currentThread().interrupt();
      throw cancellation();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw !cancelled && e.getCause() instanceof RuntimeException cause ? cause : cancellation();
    } finally {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException e) {
        // The process is ending, so the hook has been started.
      }
    }
  }

  static CancellationException cancellation() {
    return new CancellationException("the query was cancelled");
  }

  /** Asks again and again, since a request that overtakes its statement does nothing. */
  private void cancel() {
    cancelled = true;
    ReadTransaction open = transaction;
    long start = System.nanoTime();
    try {
      while (open != null && worker.isAlive() && System.nanoTime() - start < PATIENCE.toNanos()) {
        open.cancel();
        worker.join(REPEAT_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
