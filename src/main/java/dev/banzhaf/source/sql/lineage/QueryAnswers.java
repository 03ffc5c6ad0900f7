package dev.banzhaf.source.sql.lineage;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.sql.database.CancellableRead;
import dev.banzhaf.source.sql.database.ReadTransaction;
import dev.banzhaf.source.sql.rewrite.RewrittenQuery;
import dev.banzhaf.source.sql.syntax.QueryText;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A query's lineage at one moment, handed out answer by answer. It is read whole when it is opened,
 * so no transaction waits for the engine, a pipe or a broker.
 */
public final class QueryAnswers implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(QueryAnswers.class);

  private final LineageQuery query;

  /** One for each aggregate, so that the heap need hold only one of a group's answers. */
  private final List<AnswerQueue> queues = new CopyOnWriteArrayList<>();

  private final List<String> notes;
  private int turn;

  QueryAnswers(LineageQuery query) {
    this.query = query;
    QueryText text = QueryText.of(query.sql(), query.database().dialect());
    try {
      notes = new CancellableRead<>(query.database(), transaction -> read(transaction, text)).run();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Queues the answers, and returns the notes. */
  private List<String> read(ReadTransaction transaction, QueryText text) {
    Set<String> said = new LinkedHashSet<>();
    RewrittenQuery rewritten = new RewrittenQuery(transaction, text, query.options(), said);
    do {
      queues.add(new AnswerQueue());
    } while (queues.size() < rewritten.selection().aggregations().size());
    Set<String> differences = new LinkedHashSet<>(rewritten.differences());
    long groups =
        rewritten.run(
            rows ->
                new GroupReader(transaction, rewritten, query.prefix(), queues, differences)
                    .read(rows));
    LOG.debug("read {} answers", groups * queues.size());
    said.addAll(query.database().notes());
    if (!differences.isEmpty()) {
      said.add(
          "what is explained differs from what the query prints: "
              + String.join("; ", differences));
    }
    rewritten.verdict().ifPresent(said::add);
    return List.copyOf(said);
  }

  /**
   * What the user should know: tables without a key, how the answers differ from the query's rows,
   * and what the dichotomy says of the query.
   */
  public List<String> notes() {
    return notes;
  }

  /** Whether none of its answers is an aggregate, or has a fact with a chance. */
  public boolean isPlain() {
    return queues.stream().allMatch(AnswerQueue::isPlain);
  }

  /** The next answer's whole lineage, as a {@code REPLACE}, or null after the last. */
  public @Nullable KeyedEvent next() {
    AnswerQueue queue = queues.get(turn);
    turn = (turn + 1) % queues.size();
    return queue.isEmpty() ? null : queue.take(query.policy());
  }

  /** Hands out all the answers that are left, and returns how many they were. */
  public long drain(Consumer<KeyedEvent> action) {
    long count = 0;
    for (KeyedEvent next = next(); next != null; next = next(), count++) {
      action.accept(next);
    }
    return count;
  }

  @Override
  public void close() {
    queues.forEach(AnswerQueue::close);
  }
}
