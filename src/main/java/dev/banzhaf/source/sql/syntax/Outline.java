package dev.banzhaf.source.sql.syntax;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.parser.CCJSqlParserUtil;
import net.sf.jsqlparser.parser.ParseException;
import net.sf.jsqlparser.statement.select.Select;

/**
 * Parses statements with JSqlParser, which is shown only their outline: {@code SELECT e0 FROM n0
 * JOIN n1 ON e1}. Its grammar is a blend of many dialects, and reads some of ours differently from
 * the database: it loses the NATURAL of NATURAL INNER JOIN, and puts the AND of {@code a ->> 'k' =
 * 1 AND b} inside the operator. So names and expressions are masked, the keywords are an
 * allow-list, and the tree must print as the text that it came from.
 */
public final class Outline {
  private static final Set<String> KEPT =
      Set.of("from as join cross natural using union all with ( ) , .".split(" "));
  private static final Set<String> AFTER_ITEM =
      Set.of(
          "from where group having order union except intersect limit offset fetch for window into"
              .split(" "));

  private final Dialect dialect;
  private final CallCheck calls;
  private final List<List<Piece>> expressions = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private final Set<String> afterOnly = new HashSet<>();
  private final Set<List<String>> selected = new HashSet<>();

  public Outline(Dialect dialect, CallCheck calls) {
    this.dialect = dialect;
    this.calls = calls;
  }

  /** The first parse is slow, and a server may not let a transaction stand idle for so long. */
  public static void loadParser() {
    try {
      CCJSqlParserUtil.newParser("SELECT e0 FROM n0 JOIN n1 ON e1").Statement();
    } catch (ParseException e) {
      throw new IllegalStateException(e);
    }
  }

  public Select parse(List<Token> tokens) {
    String text = new Masking(new TokenReader(tokens)).run();
    try {
      if (!text.isEmpty()
          && CCJSqlParserUtil.newParser(text).Statement() instanceof Select select
          && select.toString().replace(" ", "").equals(text.replace(" ", ""))) {
        return select;
      }
      throw unreadable();
    } catch (ParseException e) {
      throw unreadable();
    }
  }

  private static QueryException unreadable() {
    return QueryException.unclear(
        "its clauses are not understood; if a table or an alias is named by a keyword, quote it");
  }

  /** The expression behind a mask in a parsed tree. */
  public List<Piece> expression(Expression mask) {
    return expressions.get(index(mask.toString(), "e"));
  }

  /** The name behind a mask, as {@link Dialect#name} gives it. */
  public String name(String mask) {
    return names.get(index(mask, "n"));
  }

  private static int index(String mask, String letter) {
    if (!mask.matches(letter + "\\d+")) {
      throw unreadable();
    }
    return Integer.parseInt(mask.substring(1));
  }

  /** The names behind masks that are joined by dots. */
  public List<String> path(String masks) {
    return Stream.of(masks.split("\\.", -1)).map(this::name).toList();
  }

  /** Whether ONLY stands before the table behind these masks. */
  public boolean isOnly(String masks) {
    return afterOnly.contains(masks.split("\\.", -1)[0]);
  }

  /** Whether this is the text of an item with no alias, in any select list that has been read. */
  public boolean isSelected(String text) {
    try {
      return selected.contains(words(Lexer.tokens(text, dialect)));
    } catch (QueryException e) {
      return false; // it is no SQL at all
    }
  }

  private static List<String> words(List<Token> tokens) {
    return tokens.stream().map(token -> Dialect.lower(token.text())).toList();
  }

  /** One pass over a statement, which writes its outline and keeps what the masks stand for. */
  private final class Masking {
    private final TokenReader in;
    private final ExpressionReader reader;
    private final StringBuilder out = new StringBuilder();

    Masking(TokenReader in) {
      this.in = in;
      this.reader = new ExpressionReader(in, dialect, calls);
    }

    String run() {
      while (!in.atEnd()) {
        if (in.peek(-1).is(".")) {
          tableOrAlias();
        } else if (!skipNoise() && !clause()) {
          QueryException refusal = Refusals.of(in.peek().keyword());
          if (refusal != null) {
            throw refusal;
          } else if (in.peek().is("lateral") && in.peek(-1).is("(")) {
            throw QueryException.refused(
                "LATERAL at the start of a parenthesized join", "put it second");
          } else if (dialect == Dialect.POSTGRESQL && in.accept("only")) {
            only();
          } else if (KEPT.contains(in.peek().keyword()) || atContextualKeyword()) {

            keep();
          } else {
            tableOrAlias();
          }
        }
      }
      return out.toString();
    }

    private void only() {
      boolean parentheses = in.accept("(");
      afterOnly.add("n" + names.size());
      maskName();
      while (in.peek().is(".")) {
        keep();
        maskName();
      }
      if (parentheses) {
        in.expect(")");
      }
    }

    private boolean atContextualKeyword() {
      return (in.peek().is("recursive") && in.peek(-1).is("with"))
          || (in.peek().is("lateral") && dialect == Dialect.POSTGRESQL);
    }

    /** Drops words that change no answer. */
    private boolean skipNoise() {
      if (in.peek().is("inner") && in.peek(1).is("join")) {
        return in.accept("inner");
      } else if (in.peek().is("materialized") && in.peek(-1).is("as") && in.peek(1).is("(")) {
        return in.accept("materialized");
      } else if (in.peek().is("*") && in.peek(-1).isName()) {
        return in.accept("*"); // "parent *" spells out that children are included
      } else if (in.accept("indexed", "by")) {
        in.next();
        return true;
      }
      return in.accept("not", "materialized")
          || in.accept("not", "indexed")
          || (in.peek(-1).is("union") && in.accept("distinct"));
    }

    private boolean clause() {
      if (in.peek().is("select")) {
        keep();
        selectList();
      } else if (in.peek().is("where", "having", "on")) {
        keep();
        mask(reader.expression());
      } else if (in.accept("group", "by")) {
        out.append("GROUP BY ");
        do {
          if (in.peek().is("rollup", "cube", "grouping") && in.peek(1).is("(", "sets")) {
            throw Refusals.aggregate("ROLLUP, CUBE or GROUPING SETS");
          }
          mask(reader.expression());
        } while (comma());
      } else if (in.accept("order", "by")) {
        skipOrder();
      } else {
        return false;
      }
      return true;
    }

    private void selectList() {
      if (in.accept("distinct", "on")) {
        throw Refusals.window("DISTINCT ON");
      } else if (in.peek().is("distinct")) {
        keep();
      } else {
        in.accept("all");
      }
      if (in.peek().is("from")) {
        throw QueryException.unclear("a SELECT has no columns; write SELECT 1");
      }
      do {
        selectItem();
      } while (comma());
    }

    private void selectItem() {
      int ahead = 0;
      while (in.peek(ahead).isName() && in.peek(ahead + 1).is(".")) {
        ahead += 2;
      }
      if (in.peek(ahead).is("*")) {
        for (; ahead > 0; ahead -= 2) {
          maskName();
          keep();
        }
        keep();
        return;
      }
      int start = in.position();
      mask(reader.expression());
      if (in.accept("as") || (in.peek().isName() && !AFTER_ITEM.contains(in.peek().keyword()))) {
        out.append("AS ");
        maskName();
      } else {
        selected.add(words(in.since(start)));
      }
    }

    /** Order changes no answer, but an aggregate or a set-returning function in it would. */
    private void skipOrder() {
      do {
        if (Piece.hasSubquery(reader.expression())) {
          throw Refusals.nestedSubquery();
        }
        in.take(in.peek().is("asc", "desc") ? 1 : 0);
        in.take(in.peek().is("nulls") ? 2 : 0);
      } while (in.accept(","));
    }

    private void tableOrAlias() {
      if (in.peek(1).is("(") && in.peek(-1).is("from", "join", "lateral", ",", "(", ".")) {
        int close = in.closing(1);
        if (!in.peek(close + 1).is("as") || !in.peek(close + 2).is("(", "not", "materialized")) {
          throw Refusals.tableFunction(in.peek().text());
        }
      }
      maskName();
    }

    private void maskName() {
      if (!in.peek().isName() && !in.peek().text().startsWith("'")) {
        throw in.unexpected();
      }
      out.append('n').append(names.size()).append(' ');
      names.add(in.next().name(dialect));
    }

    private void mask(List<Piece> expression) {
      if (in.peek().is(".", "(")) {
        throw in.unexpected();
      }
      out.append('e').append(expressions.size()).append(' ');
      expressions.add(expression);
    }

    private boolean comma() {
      boolean more = in.peek().is(",");
      if (more) {
        keep();
      }
      return more;
    }

    private void keep() {
      out.append(in.next().text().toUpperCase(Locale.ROOT)).append(' ');
    }
  }
}
