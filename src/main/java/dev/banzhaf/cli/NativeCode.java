package dev.banzhaf.cli;

import dev.banzhaf.stream.temp.NativeLibrary;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.ParseResult;

/** Loads a command's native libraries before it starts, so that none unpacks a copy of its own. */
final class NativeCode {
  private static final Pattern CODEC =
      Pattern.compile("(?i)libzstd|snappy(java|error)|xerial\\.snappy");

  /** Why compressed records may fail later. Most topics have none, so it stops nothing yet. */
  private @Nullable IllegalStateException compression;

  void loadFor(ParseResult command) {
    String name = command.commandSpec().name();
    if (name.equals("explain") || command.isUsageHelpRequested()) {
      return;
    }

    if (name.equals("run")
        || (name.equals("demo") && !command.hasMatchedOption("--publish-only"))) {
      NativeLibrary.ROCKSDB.load();
    }
    try {
      NativeLibrary.SNAPPY.load();
    } catch (IllegalStateException e) {
      compression = e;
      // It would try the same folder, and print a stack trace.
      System.setProperty("org.xerial.snappy.disable.bundled.libs", "true");
    }
    try {
      NativeLibrary.LZ4.load();
    } catch (IllegalStateException e) {
      LoggerFactory.getLogger(NativeCode.class).debug("lz4 falls back on its Java code", e);
    }
  }

  /** A codec that cannot load does not say where it tried, so its failure gives way to ours. */
  Throwable explain(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; compression != null && cause != null && depth < 20; depth++) {
      if (cause instanceof LinkageError || CODEC.matcher(cause.toString()).find()) {
        return compression;
      }
      cause = cause.getCause();
    }
    return failure;
  }
}
