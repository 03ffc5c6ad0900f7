package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.DataChecks;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.algebra.Relation;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.database.ReadTransaction;
import dev.banzhaf.source.sql.syntax.Outline;
import dev.banzhaf.source.sql.syntax.QueryText;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A query, written again so that each of its rows names the rows that it comes from. */
public final class RewrittenQuery {
  private static final Logger LOG = LoggerFactory.getLogger(RewrittenQuery.class);

  private final ReadTransaction transaction;
  private final QueryText text;
  private final Catalog catalog;
  private final DataChecks checks;
  private final QueryTables tables;
  private final Translator.Result result;

  /**
   * Resolves the query's names, and refuses what its text alone shows to be unsafe.
   *
   * @param notes gains what the user should know
   */
  public RewrittenQuery(
      ReadTransaction transaction,
      QueryText text,
      List<String> keys,
      List<String> exogenous,
      Set<String> notes) {
    this.transaction = transaction;
    this.text = text;
    Dialect dialect = transaction.dialect();
    catalog = transaction.catalog();
    checks = new DataChecks(dialect);
    tables =
        new QueryTables(catalog, new TableFlags(catalog, dialect, keys, exogenous), checks, notes);
    Translator translator =
        new Translator(dialect, new Outline(dialect, catalog), tables, checks, notes);
    try {
      result = translator.translate(text.tokens(), CommonTables.NONE, null, Translator.Use.ANSWERS);
    } catch (QueryException e) {
      if (e.isUnclear()) {
        transaction.describe(
            text.sql(), RewrittenQuery::jdbcTypes); // which may have the better message
      }
      throw e.isDenied() && !tables.views().isEmpty() ? grants(e, tables.views(), List.of()) : e;
    }
  }

  public Relation relation() {
    return result.relation();
  }

  /** The tables of its facts, by the numbers that its rows give them. */
  public List<KeyedTable> tables() {
    return tables.used();
  }

  /** Checks what the rewriting assumes, and then reads the rows that {@link SqlWriter} lays out. */
  public <T> T run(ReadTransaction.Reader<T> reader) {
    List<Integer> jdbcTypes = transaction.describe(text.sql(), RewrittenQuery::jdbcTypes);
    if (relation().types().size() != jdbcTypes.size()) {
      throw QueryException.unclear("its columns are not those that the database gives it");
    }
    String sql =
        new SqlWriter(transaction.dialect()).answers(relation(), result.merges(), jdbcTypes);
    LOG.debug("rewritten as: {}", sql);
    try {
      catalog.requirePlainOperators(List.of(text.sql(), sql));
      checks.run(transaction);
      return transaction.read(sql, reader);
    } catch (QueryException e) {
      // The query as written was allowed, so it is the rewriting that needs more.
      throw e.isDenied() ? grants(e, tables.views(), tables.used()) : e;
    }
  }

  private static List<Integer> jdbcTypes(ResultSet results) throws SQLException {
    List<Integer> types = new ArrayList<>();
    for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
      types.add(results.getMetaData().getColumnType(i));
    }
    return types;
  }

  /** Says why a role that may run a query may still lack a grant to explain it. */
  private static QueryException grants(
      QueryException denial, List<String> views, List<KeyedTable> tables) {
    StringJoiner keys = new StringJoiner(", ", " The keys are ", ".").setEmptyValue("");
    for (KeyedTable table : tables) {
      List<String> key = table.key().stream().map(BaseTable.Field::name).toList();
      keys.add(table.table().label() + " (" + String.join(", ", key) + ")");
    }
    String why =
        views.isEmpty()
            ? "Facts are named by their rows' keys, so those columns need the SELECT grant too,"
                + " unless --key names others. A ctid, and the rows of children and partitions, need"
                + " it on the whole table."
            : "The tables under the view "
                + String.join(", ", views)
                + " need the SELECT grant too, and their schemas USAGE: a view does not tell which"
                + " rows it comes from, so its tables are read directly, with their keys.";
    return QueryException.invalid(denial.getMessage() + ". " + why + keys);
  }
}
