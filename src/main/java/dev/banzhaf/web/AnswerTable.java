package dev.banzhaf.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Update;
import dev.banzhaf.answer.Update.Status;
import dev.banzhaf.engine.Aggregate;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.Wire;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The top-k topic as a table, on disk: the heap holds nothing for an answer. Searching and sorting
 * scan narrow rows, since an index for each column would slow every update instead.
 */
final class AnswerTable implements TopicMirror.Sink {
  private static final Logger LOG = LoggerFactory.getLogger(AnswerTable.class);
  private static final int MAX_QUERIES = 200;
  private static final int MAX_WARNINGS = 10;

  /** The records lie apart to keep the rows narrow. Triggers keep totals, as a count is a scan. */
  private static final String SCHEMA =
      """
      CREATE TABLE answers (query TEXT, id TEXT, status TEXT, facts INT, clauses INT, leader TEXT,
        tied INT, share REAL, share_upper REAL, lowers INT, aggregate TEXT, terms INT, result TEXT,
        measure TEXT, words TEXT, PRIMARY KEY (query, id)) WITHOUT ROWID;
      CREATE TABLE records (id TEXT PRIMARY KEY, value BLOB);
      CREATE TABLE totals AS SELECT 0 AS refining, 0 AS settled, 0 AS limited;
      CREATE TRIGGER added AFTER INSERT ON answers BEGIN UPDATE totals SET
        refining = refining + (new.status = 'REFINING'),
        settled = settled + (new.status = 'SETTLED'),
        limited = limited + (new.status = 'LIMIT'); END;
      CREATE TRIGGER removed AFTER DELETE ON answers BEGIN UPDATE totals SET
        refining = refining - (old.status = 'REFINING'),
        settled = settled - (old.status = 'SETTLED'),
        limited = limited - (old.status = 'LIMIT'); END;
      """;

  /** Takes a selection's search, query and status as its first three arguments. */
  private static final String MATCHING =
      " FROM answers WHERE (?1 = '' OR instr(words, ?1))"
          + " AND (?2 IS NULL OR query = ?2) AND (?3 IS NULL OR status = ?3)";

  /**
   * One line of the list. The shares are those of the leading fact.
   *
   * @param lowers whether that fact's power is proven negative
   * @param measure null for Banzhaf's with no chance but 1/2
   */
  record Row(
      String answer,
      String query,
      Status status,
      int factCount,
      int clauseCount,
      @Nullable String leader,
      boolean tied,
      double shareLower,
      double shareUpper,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean lowers,
      @JsonUnwrapped Update.@Nullable Aggregated aggregated,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Measure measure) {}

  record Query(String query, long answers, long refining) {}

  /** A page of the list, with the first queries by name. */
  record Page(long total, long start, int limit, List<Row> rows, List<Query> queries) {}

  record Counts(long answers, long refining, long settled, long limit) {}

  /** What an answer's latest record puts into the two tables. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Latest(@Nullable Object[] columns, byte[] value) {}

  private final TempDatabase db = new TempDatabase(SCHEMA);
  private final AtomicLong unreadable = new AtomicLong();
  private final Wire wire;
  private final String topic;
  private volatile Counts counts = new Counts(0, 0, 0, 0);

  AnswerTable(Wire wire, String topic) {
    this.wire = wire;
    this.topic = topic;
  }

  @Override
  public void accept(List<ConsumerRecord<byte[], byte[]>> records) {
    Map<String, Optional<Latest>> latest = new LinkedHashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : records) {
      try {
        String id = Wire.decodeKey(record.key());
        latest.put(id, Optional.empty()); // if the value is unreadable, the last one is stale
        Update update = record.value() == null ? null : wire.decodeUpdate(topic, record.value());
        if (update != null && update.status() != Status.DELETED) {
          latest.put(id, Optional.of(new Latest(columns(id, update), record.value())));
        }
      } catch (UnreadableException e) {
        if (unreadable.incrementAndGet() <= MAX_WARNINGS) {
          LOG.warn(
              "The dashboard cannot read offset {} of {}-{}: {}",
              record.offset(),
              record.topic(),
              record.partition(),
              e.getMessage());
        }
      }
    }
    change(() -> latest.forEach(this::replace));
  }

  @Override
  public void clear() {
    unreadable.set(0);
    change(
        () -> {
          db.execute("DELETE FROM answers");
          db.execute("DELETE FROM records");
        });
  }

  private void change(Runnable changes) {
    db.change(changes);
    String totals = "SELECT refining + settled + limited, * FROM totals";
    counts =
        db.list(totals, r -> new Counts(r.getLong(1), r.getLong(2), r.getLong(3), r.getLong(4)))
            .get(0);
  }

  private void replace(String id, Optional<Latest> latest) {
    db.execute("DELETE FROM answers WHERE query = ? AND id = ?", queryOf(id), id);
    if (latest.isEmpty()) {
      db.execute("DELETE FROM records WHERE id = ?", id);
      return;
    }
    db.execute(
        "INSERT INTO answers VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        latest.get().columns());
    db.execute(
        "INSERT INTO records VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2",
        id,
        latest.get().value());
  }

  Counts counts() {
    return counts;
  }

  /** How many records could not be decoded. */
  long unreadable() {
    return unreadable.get();
  }

  Optional<Update> get(String id) {
    return db.first("SELECT value FROM records WHERE id = ?", row -> row.getBytes(1), id)
        .map(this::decode);
  }

  /** The answer whose bars say most: the largest that is refining, or else the largest. */
  Optional<Update> featured() {
    return db.first(
            "SELECT id FROM answers ORDER BY status = 'REFINING' DESC, facts DESC, query, id",
            row -> row.getString(1))
        .flatMap(this::get);
  }

  Page page(Selection selection) {
    String order =
        switch (selection.sort()) {
          case ANSWER -> "query %1$s, id %1$s".formatted(selection.order());
          case RESULT -> "CAST(result AS REAL) " + selection.order() + " NULLS LAST, query, id";
          // Every other sort has the name of its column.
          default -> selection.sort() + " " + selection.order() + ", query, id";
        };
    String queries =
        "SELECT query, count(*), sum(status = 'REFINING') FROM answers GROUP BY query LIMIT ?";
    return db.atOnce(
        () ->
            new Page(
                db.list("SELECT count(*)" + MATCHING, r -> r.getLong(1), with(selection)).get(0),
                selection.start(),
                selection.limit(),
                db.list(
                    "SELECT *" + MATCHING + " ORDER BY " + order + " LIMIT ?4 OFFSET ?5",
                    AnswerTable::row,
                    with(selection, selection.limit(), selection.start())),
                db.list(
                    queries,
                    r -> new Query(r.getString(1), r.getLong(2), r.getLong(3)),
                    MAX_QUERIES)));
  }

  boolean arePlain(Selection selection) {
    String any = "SELECT 1" + MATCHING + " AND (aggregate IS NOT NULL OR measure IS NOT NULL)";
    return db.first(any, row -> true, with(selection)).isEmpty();
  }

  /** The next few selected ids after this one, by query and id. The first follow the empty id. */
  List<String> idsAfter(String id, Selection selection) {
    return db.list(
        "SELECT id" + MATCHING + " AND (query, id) > (?4, ?5) ORDER BY query, id LIMIT ?6",
        row -> row.getString(1),
        with(selection, queryOf(id), id, Selection.MAX_LIMIT));
  }

  private static @Nullable Object[] with(Selection selection, Object... more) {
    List<@Nullable Object> arguments = new ArrayList<>();
    arguments.add(folded(selection.search()));
    arguments.add(selection.query());
    arguments.add(selection.status() == null ? null : selection.status().name());
    arguments.addAll(List.of(more));
    return arguments.toArray();
  }

  private Update decode(byte[] value) {
    try {
      return Paging.topK(wire.decodeUpdate(topic, value));
    } catch (UnreadableException e) {
      throw new IllegalStateException("a record that was read once is now unreadable", e);
    }
  }

  /** In the order of the table {@code answers}. The last is the text that a search looks in. */
  private static @Nullable Object[] columns(String id, Update update) {
    List<Update.Entry> facts = update.facts();
    Update.Entry leader = facts.isEmpty() ? null : facts.get(0);
    Update.Aggregated aggregated = update.aggregated();
    return new @Nullable Object[] {
      queryOf(id),
      id,
      update.status().name(),
      update.factCount(),
      update.clauseCount(),
      leader == null ? null : leader.fact(),
      facts.size() > 1 && facts.get(1).rank() == facts.get(0).rank(),
      leader == null ? 0 : leader.shareLower(),
      leader == null ? 0 : leader.shareUpper(),
      leader != null && leader.upper().startsWith("-"),
      aggregated == null ? null : aggregated.aggregate().name(),
      aggregated == null ? null : aggregated.termCount(),
      aggregated == null ? null : aggregated.result(),
      Objects.toString(measure(update), null),
      folded(leader == null ? id : id + "\n" + leader.fact())
    };
  }

  private static Row row(ResultSet row) throws SQLException {
    String aggregate = row.getString("aggregate");
    String measure = row.getString("measure");
    return new Row(
        row.getString("id"),
        row.getString("query"),
        Status.valueOf(row.getString("status")),
        row.getInt("facts"),
        row.getInt("clauses"),
        row.getString("leader"),
        row.getBoolean("tied"),
        row.getDouble("share"),
        row.getDouble("share_upper"),
        row.getBoolean("lowers"),
        aggregate == null
            ? null
            : new Update.Aggregated(
                Aggregate.valueOf(aggregate), row.getInt("terms"), row.getString("result")),
        measure == null ? null : Measure.valueOf(measure));
  }

  /** The measure that a list must name beside this update, if any. */
  static @Nullable Measure measure(Update update) {
    return update.hasPlainMeasure() ? null : update.settings().measure();
  }

  private static String queryOf(String id) {
    return id.substring(0, Math.max(0, id.indexOf('/')));
  }

  /** Upper case, as a Greek sigma's lower case depends on where in the word it stands. */
  private static String folded(String text) {
    return text.toUpperCase(Locale.ROOT);
  }

  @Override
  public void close() {
    db.close();
  }
}
