package dev.banzhaf.source.sql.rewrite;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.algebra.Dichotomy;
import dev.banzhaf.source.sql.algebra.KeyedTable;
import dev.banzhaf.source.sql.algebra.Selection;
import dev.banzhaf.source.sql.algebra.SelectionWriter;
import dev.banzhaf.source.sql.algebra.SqlWriter;
import dev.banzhaf.source.sql.database.BaseTable;
import dev.banzhaf.source.sql.database.Catalog;
import dev.banzhaf.source.sql.database.ColumnKind;
import dev.banzhaf.source.sql.database.ReadTransaction;
import dev.banzhaf.source.sql.syntax.Category;
import dev.banzhaf.source.sql.syntax.QueryText;
import java.util.List;
import java.util.Optional;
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
  private final Translator translator;
  private final Outermost outermost;
  private final Selection selection;

  /** Of the relation's items, once it runs. */
  private List<ColumnKind> items = List.of();

  /**
   * Resolves the query's names, and refuses what its text alone shows to be unsafe.
   *
   * @param notes gains what the user should know
   */
  public RewrittenQuery(
      ReadTransaction transaction, QueryText text, Options options, Set<String> notes) {
    this.transaction = transaction;
    this.text = text;
    catalog = transaction.catalog();
    translator = new Translator(transaction.dialect(), catalog, options, notes);
    outermost = new Outermost(translator, text.tokens());
    try {
      selection = outermost.read();
    } catch (QueryException e) {
      if (e.isUnclear()) {
        transaction.describe(text.sql(), ColumnKind::all); // which may have the better message
      }
      List<String> views = translator.tables.views();
      throw e.isDenied() && !views.isEmpty() ? grants(e, views, List.of()) : e;
    }
  }

  public Selection selection() {
    return selection;
  }

  /** The tables of its facts, by the numbers that its rows give them. */
  public List<KeyedTable> tables() {
    return translator.tables.used();
  }

  /** How its text alone shows that the answers differ from the rows that it prints. */
  public List<String> differences() {
    List<String> all = List.copyOf(translator.differences);
    return translator.freezer.wasUsed() && tables().stream().allMatch(KeyedTable::exogenous)
        ? Lists.concat(all, List.of("that leaves no fact at all, so there is nothing to rank"))
        : all;
  }

  /** What the dichotomy says of it, unless it has aggregates. */
  public Optional<String> verdict() {
    return Optional.ofNullable(outermost.plain()).map(Dichotomy::verdict);
  }

  /** Whether the type of an aggregate's argument is one of numbers, or may be. */
  public boolean isNumeric(Selection.Aggregation aggregation) {
    return items.isEmpty()
        ? selection.relation().types().get(aggregation.item()).category() != Category.TEXT
        : items.get(aggregation.item()) != ColumnKind.OTHER;
  }

  /**
   * Checks what the rewriting assumes, and then reads the rows that {@link SelectionWriter} lays
   * out.
   */
  public <T> T run(ReadTransaction.Reader<T> reader) {
    Dialect dialect = transaction.dialect();
    List<ColumnKind> printed = transaction.describe(text.sql(), ColumnKind::all);
    if (outermost.width() != printed.size()) {
      throw QueryException.unclear("its columns are not those that the database gives it");
    }
    try {
      if (dialect == Dialect.POSTGRESQL
          && selection.aggregations().stream()
              .anyMatch(one -> one.kind() != Selection.Kind.COUNT)) {
        items =
            transaction.describe(
                new SqlWriter(dialect).write(selection.relation().emptied()), ColumnKind::all);
      }
      String sql = new SelectionWriter(selection, dialect, printed, items).sql();
      LOG.debug("rewritten as: {}", sql);
      catalog.requirePlainOperators(List.of(text.sql(), sql));
      translator.checks.run(transaction);
      return transaction.read(sql, reader);
    } catch (QueryException e) {
      // The query as written was allowed, so it is the rewriting that needs more.
      throw e.isDenied() ? grants(e, translator.tables.views(), tables()) : e;
    }
  }

  /** Says why a role that may run a query may still lack a grant to explain it. */
  private static QueryException grants(
      QueryException denial, List<String> views, List<KeyedTable> tables) {
    StringJoiner keys = new StringJoiner(", ", " The keys are ", ".").setEmptyValue("");
    for (KeyedTable table : tables) {
      List<String> key = table.fields().stream().map(BaseTable.Field::name).toList();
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
