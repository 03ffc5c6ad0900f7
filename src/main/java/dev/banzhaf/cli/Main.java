package dev.banzhaf.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import dev.banzhaf.answer.Answer;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/banzhaf}. */
@Command(
    name = "banzhaf",
    description = "Which database rows matter most to a query's answer, live, with proven bounds.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "",
      "Examples:",
      "  banzhaf demo",
      "  echo '[[\"x\",\"y\"],[\"x\",\"z\"]]' | banzhaf explain -",
      "  banzhaf explain --help",
      "",
      "Exit status: 0 done; 1 failed, or an audit found a difference; 2 wrong usage or unreadable input."
    })
public final class Main {
  /** In the order of the help. */
  static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          ExplainCommand.class,
          QueryCommand.class,
          RunCommand.class,
          BrokerCommand.class,
          PublishCommand.class,
          WatchCommand.class,
          DashboardCommand.class,
          ReplayCommand.class,
          AuditCommand.class);

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  private boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  private boolean version;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Log in detail, and show the stack trace of a failure.")
  private boolean verbose;

  private final NativeCode nativeCode = new NativeCode();

  private Main() {}

  public static void main(String[] args) {
    // Java 17 would encode by the locale, and print '?' for most of the world's names.
    System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(new OutputStreamWriter(new StandardOutput(), UTF_8)), true);
    System.exit(run(args, out, new PrintWriter(System.err, true, UTF_8)));
  }

  static int run(String[] args, PrintWriter out, PrintWriter err) {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    commandsFor(args).forEach(line::addSubcommand);
    line.getCommandSpec().version(version());
    line.setOut(out).setErr(err);
    line.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
    line.setOverwrittenOptionsAllowed(true).setUsageHelpWidth(100);
    line.setUsageHelpLongOptionsMaxWidth(30);
    for (CommandLine command : line.getSubcommands().values()) {
      command.getCommandSpec().usageMessage().abbreviateSynopsis(true).sortOptions(false);
    }
    try {
      int exitCode = main.execute(line.parseArgs(args));
      return flushed(out, exitCode);
    } catch (CommandLine.ParameterException e) {
      return Failures.wrongUsage(e);
    } catch (CommandLine.ExecutionException e) {
      return flushed(out, main.report(Objects.requireNonNullElse(e.getCause(), e), err));
    } catch (RuntimeException | Error e) {
      return flushed(out, main.report(e, err));
    }
  }

  /** Only the command that is named first, if one is: reading the flags of all slows the start. */
  private static List<Class<?>> commandsFor(String[] args) {
    for (Class<?> command : COMMANDS) {
      if (args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0])) {
        return List.of(command);
      }
    }
    return COMMANDS;
  }

  private int execute(ParseResult parsed) {
    if (!parsed.hasSubcommand() && !help && !version) {
      CommandLine line = parsed.commandSpec().commandLine();
      line.usage(line.getErr());
      return ExitCode.USAGE;
    }
    if (verbose && LoggerFactory.getILoggerFactory() instanceof LoggerContext logs) {
      logs.getLoggerList().stream()
          .filter(log -> log.getLevel() != null)
          .forEach(log -> log.setLevel(Level.INFO));
      logs.getLogger("dev.banzhaf").setLevel(Level.DEBUG);
    }
    if (parsed.hasSubcommand() && !help && !version) {
      nativeCode.loadFor(parsed.subcommand());
    }
    return new CommandLine.RunLast().execute(parsed);
  }

  private int report(Throwable failure, PrintWriter err) {
    return Failures.report(nativeCode.explain(failure), err, verbose);
  }

  private static int flushed(PrintWriter out, int exitCode) {
    try {
      out.flush();
      return exitCode;
    } catch (StandardOutput.ClosedException e) {
      return exitCode;
    }
  }

  private static String version() {
    String release = Main.class.getPackage().getImplementationVersion();
    return "banzhaf-streams "
        + Objects.requireNonNullElse(release, "from source")
        + ", engine version "
        + Answer.ENGINE_VERSION;
  }
}
