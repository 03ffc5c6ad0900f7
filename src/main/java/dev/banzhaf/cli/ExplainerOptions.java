package dev.banzhaf.cli;

import dev.banzhaf.answer.Settings;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags that say how {@code explain} and {@code query --explain} run the engine. */
final class ExplainerOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "End an answer with LIMIT once the engine has spent this long on it.")
  private @Nullable Double timeout;

  @Option(names = "--timing", description = "Add the engine's time for each answer, as millis.")
  private boolean timing;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Answers to work on at once. Default: one a core, if the heap has room.")
  private @Nullable Integer threads;

  /** Ends the command with exit status 2, naming the flag, if one is out of range. */
  Explainer explainer(Settings settings, boolean trace, UpdatePrinter printer, PrintWriter err) {
    Duration limit = null;
    if (timeout != null) {
      SettingsOptions.require(timeout > 0, "--timeout", "above 0", timeout);
      limit = Duration.ofNanos((long) (timeout * 1e9));
    }
    int workers = Objects.requireNonNullElse(threads, Explainer.defaultThreads(settings));
    SettingsOptions.require(
        workers >= 1 && workers <= 1024, "--threads", "from 1 to 1024", workers);
    Hints hints = new Hints(spec.userObject() instanceof ExplainCommand);
    return new Explainer(
        new Explanation.Plan(settings, trace, limit), workers, timing, printer, err, hints);
  }
}
