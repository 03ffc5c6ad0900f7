package dev.banzhaf.source.sql;

import dev.banzhaf.answer.KeyedEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A query's lineage at one moment, handed out answer by answer. It is read whole when it is opened,
 * so no transaction waits for the engine, a pipe or a broker.
 */
public final class Snapshot implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Snapshot.class);

  private final LineageQuery query;
  private final Dialect dialect;
  private final List<Token> tokens;
  private final AnswerRows answers;
  private final List<String> notes;

  Snapshot(LineageQuery query) {
    this.query = query;
    dialect = query.database().dialect();
    tokens = statement(Lexer.tokens(query.sql(), dialect));
    answers = new AnswerRows(query);
    Outline.loadParser();
    try {
      notes = new Visit<>(query.database(), this::read).run();
    } catch (RuntimeException e) {
      answers.close();
      throw e;
    }
  }

  /** Reads the answers, and returns the notes. */
  private List<String> read(Session session) {
    Catalog catalog = session.catalog();
    Checks checks = new Checks(dialect);
    Tables tables = new Tables(catalog, checks, query);
    Translator.Result result = translate(new Translator(catalog, tables, checks), session);
    List<Integer> jdbcTypes = describe(session);
    List<ValueType> types = result.relation().types();
    if (types.size() != jdbcTypes.size()) {
      throw QueryException.unclear("its columns are not those that the database gives it");
    }
    String sql = new SqlWriter(dialect).answers(result.relation(), result.merges(), jdbcTypes);
    LOG.debug("rewritten as: {}", sql);
    try {
      catalog.requirePlainOperators(List.of(text(), sql));
      checks.run(session);
      answers.read(session, sql, types, tables.used());
    } catch (QueryException e) {
      // The query as written was allowed, so it is the rewriting that needs more.
      throw e.isDenied() ? Refusals.grants(e, tables.views(), tables.used()) : e;
    }
    query.database().address().notes().forEach(tables::note);
    tables.note(Dichotomy.verdict(result.relation()));
    return tables.notes();
  }

  /** The one query in these tokens. Nothing else is ever sent to the database. */
  private static List<Token> statement(List<Token> all) {
    int end = all.size();
    while (end > 0 && all.get(end - 1).is(";")) {
      end--;
    }
    List<Token> tokens = all.subList(0, end);
    if (tokens.isEmpty()) {
      throw QueryException.invalid("the SQL is empty; expected a SELECT");
    } else if (!tokens.get(0).is("select", "with", "values", "table", "(")) {
      throw Refusals.notAQuery(tokens.get(0).isName() ? tokens.get(0).text() : "this text");
    }
    int depth = 0;
    for (Token token : tokens) {
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
      if (token.is(";")) {
        throw QueryException.refused("several statements", "give one query");
      } else if (depth < 0) {
        throw QueryException.invalid(
            "the SQL has an unmatched ) at character " + (token.start() + 1));
      }
    }
    return tokens;
  }

  private Translator.Result translate(Translator translator, Session session) {
    try {
      return translator.translate(tokens, CommonTables.NONE, null, Translator.Use.ANSWERS);
    } catch (QueryException e) {
      if (e.isUnclear()) {
        describe(session);
      } else if (e.isDenied() && !translator.tables().views().isEmpty()) {
        throw Refusals.grants(e, translator.tables().views(), List.of());
      }
      throw e;
    }
  }

  private List<Integer> describe(Session session) {
    return session.describe(text());
  }

  /** The query as it was written, without what follows its last token. */
  private String text() {
    Token last = tokens.get(tokens.size() - 1);
    return query.sql().substring(0, last.start() + last.text().length());
  }

  /** What the user should know: tables without a key, and what the dichotomy says of the query. */
  public List<String> notes() {
    return notes;
  }

  /** The next answer's whole lineage, as a {@code REPLACE}, or null after the last. */
  public @Nullable KeyedEvent next() {
    return answers.next();
  }

  @Override
  public void close() {
    answers.close();
  }
}
