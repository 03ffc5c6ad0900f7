package dev.banzhaf.cli;

import static dev.banzhaf.cli.UpdateTable.count;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Settings;
import dev.banzhaf.engine.Policy;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.database.Database;
import dev.banzhaf.source.sql.lineage.LineageQuery;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import dev.banzhaf.source.sql.rewrite.Options;
import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Publisher;
import dev.banzhaf.wire.EventJson;
import dev.banzhaf.wire.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "query",
    description = "Derive lineage from a SQL query on SQLite or PostgreSQL.",
    footer = {
      "",
      "With neither --explain nor --publish, it prints the lineage as events.",
      "",
      "Examples:",
      "  banzhaf query --jdbc examples/shop.db --explain \\",
      "    'SELECT DISTINCT city FROM supplier JOIN offer ON supplier_id = supplier.id'",
      "  banzhaf query --jdbc postgresql://me@localhost/shop --name cities \\",
      "    --publish --follow --bootstrap-servers localhost:9092 - < cities.sql"
    })
final class QueryCommand implements Callable<Integer> {
  /** Answers are explained many at a time, to use every core, up to about this many clauses. */
  private static final int BATCH_CLAUSES = 200_000;

  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "SQL", description = "The query, or - to read it from standard input.")
  private String sql;

  @Option(
      names = "--jdbc",
      required = true,
      paramLabel = "URL",
      description =
          "A SQLite file, postgresql://USER@HOST:PORT/DATABASE, or a JDBC URL of either. A password can come from PGPASSWORD.")
  private String url;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The first part of each answer's id. Default: ${DEFAULT-VALUE}.")
  private String name = "query";

  @Option(
      names = "--key",
      paramLabel = "TABLE=COLUMNS",
      description =
          "Name a table's rows by these columns, not by its primary key. May be repeated.")
  private List<String> keys = new ArrayList<>();

  @Option(
      names = "--label",
      paramLabel = "TABLE=COLUMNS",
      description = "Show these columns in the ids of a table's rows. May be repeated.")
  private List<String> labels = new ArrayList<>();

  @Option(
      names = "--chance-column",
      paramLabel = "TABLE=COLUMN",
      description =
          "Read each row's chance from this column; NULL means --chance. May be repeated.")
  private List<String> chances = new ArrayList<>();

  @Option(
      names = "--freeze",
      description =
          "Hold a subquery that is used as a value, or has an aggregate, window or LIMIT, at its value on the whole database.")
  private boolean freeze;

  @Option(
      names = "--exogenous",
      paramLabel = "TABLE",
      description = "Take this table's rows as always present. May be repeated.")
  private List<String> exogenous = new ArrayList<>();

  @Option(names = "--explain", description = "Rank the rows behind each answer, with no Kafka.")
  private boolean explain;

  @Option(names = "--publish", description = "Send the lineage to the topic of events.")
  private boolean publish;

  @Option(
      names = "--follow",
      description =
          "With --publish: poll and send the differences, and delete every other answer under --name.")
  private boolean follow;

  @Option(
      names = "--interval",
      paramLabel = "SECONDS",
      description = "The pause between two polls. Default: ${DEFAULT-VALUE}.")
  private double interval = 2;

  @Mixin private OutputOptions output;
  @Mixin private SettingsOptions settingsOptions;
  @Mixin private ExplainerOptions engine;
  @Mixin private KafkaOptions kafka;

  @Override
  public Integer call() throws Exception {
    Settings settings = settingsOptions.settings();
    checkFlags();
    UpdatePrinter printer = output.printer(spec.commandLine().getOut());
    Explainer explainer = engine.explainer(settings, false, printer, spec.commandLine().getErr());
    try {
      LineageQuery query =
          new LineageQuery(
              Database.at(url),
              sql(),
              name,
              new Options(keys, labels, chances, exogenous, freeze),
              ownPolicy(settings));
      if (follow) {
        new QueryFollowing(query, kafka, this::say)
            .run(Duration.ofMillis((long) (interval * 1000)));
        return ExitCode.OK;
      }
      try (QueryAnswers result = query.open()) {
        result.notes().forEach(this::say);
        if (explain) {
          if (!result.isPlain()) {
            printer.widen(); // the first batch may be plain all the same
          }
          return explain(result, explainer);
        }
        reportIfNone(publish ? publish(result) : print(result));
        return ExitCode.OK;
      }
    } catch (QueryException e) {
      throw e.isUnavailable()
          ? CommandException.failed(e.getMessage())
          : CommandException.usage(e.getMessage());
    }
  }

  private void checkFlags() {
    if (explain && publish) {
      throw CommandException.usage("--explain and --publish cannot be used together");
    }
    onlyWith(publish, "--publish", "--follow", "--bootstrap-servers", "--topic-prefix");
    onlyWith(follow, "--follow", "--interval");
    onlyWith(explain, "--explain", "--csv", "--budget", "--max-rounds");
    onlyWith(explain, "--explain", "--max-tree-bytes", "--max-exact-facts");
    onlyWith(explain, "--explain", "--timeout", "--timing", "--threads");
    SettingsOptions.require(!name.isEmpty(), "--name", "some text", "empty");
    SettingsOptions.require(
        interval > 0 && interval <= 86_400, "--interval", "above 0 and at most 86400", interval);
  }

  private void onlyWith(boolean present, String needed, String... flags) {
    for (String flag : flags) {
      if (!present && given(flag)) {
        throw CommandException.usage(flag + " needs " + needed);
      }
    }
  }

  private boolean given(String flag) {
    return spec.commandLine().getParseResult().hasMatchedOption(flag);
  }

  /** Only what was asked for overrides the processor's settings. */
  private Event.@Nullable OwnPolicy ownPolicy(Settings settings) {
    if (Stream.of("--goal", "--k", "--epsilon", "--measure", "--chance").noneMatch(this::given)) {
      return null;
    }
    Policy policy = settings.policy();
    return new Event.OwnPolicy(
        given("--goal") ? policy.goal() : null,
        given("--k") ? Integer.valueOf(policy.k()) : null,
        given("--epsilon") ? Double.valueOf(policy.epsilon()) : null,
        given("--measure") ? settings.measure() : null,
        settings.chance());
  }

  private String sql() throws IOException {
    try {
      String text =
          sql.equals("-")
              ? UTF_8.newDecoder().decode(ByteBuffer.wrap(System.in.readAllBytes())).toString()
              : sql;
      return text.replaceFirst("^\uFEFF", "");
    } catch (CharacterCodingException e) {
      throw CommandException.usage("the SQL on standard input is not UTF-8");
    }
  }

  private long print(QueryAnswers result) {
    PrintWriter out = spec.commandLine().getOut();
    return result.drain(next -> out.append(Printable.of(EventJson.line(next))).append('\n'));
  }

  private int explain(QueryAnswers result, Explainer explainer) throws InterruptedException {
    int exitCode = ExitCode.OK;
    long answers = 0;
    for (List<KeyedEvent> batch = batch(result); !batch.isEmpty(); batch = batch(result)) {
      exitCode = Math.max(exitCode, explainer.explain(batch));
      answers += batch.size();
    }
    reportIfNone(answers);
    return exitCode;
  }

  private static List<KeyedEvent> batch(QueryAnswers result) {
    List<KeyedEvent> batch = new ArrayList<>();
    for (long clauses = 0; clauses < BATCH_CLAUSES; ) {
      KeyedEvent next = result.next();
      if (next == null) {
        break;
      }
      batch.add(next);
      Event event = Objects.requireNonNull(next.event());
      // An answer with no clause takes room too.
      clauses += Math.max(1, event.clauses().size());
      clauses += event.terms().stream().mapToLong(term -> term.clauses().size()).sum();
    }
    return batch;
  }

  private long publish(QueryAnswers result) {
    long answers;
    KafkaSettings settings = kafka.connect();
    try (Publisher publisher =
        Cluster.awaitRegistry(settings, this::say, () -> new Publisher(settings, kafka.topics()))) {
      answers = result.drain(publisher::send);
    }
    say("published " + count(answers, "answer") + " to " + kafka.topics().events());
    return answers;
  }

  private void reportIfNone(long answers) {
    if (answers == 0) {
      say("the query has no answers");
    }
  }

  private void say(String message) {
    Failures.say(spec.commandLine().getErr(), message);
  }
}
