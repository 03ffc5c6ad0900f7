package dev.banzhaf.source.sql.algebra;

import dev.banzhaf.source.sql.database.ValueType;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An expression whose columns are all qualified by aliases that are unique in the whole query, so
 * that it means the same wherever it is moved.
 *
 * @param aliases the sources that its text names
 * @param variables the columns of tables that it depends on, through any subqueries in FROM
 * @param variable the column of a table that it simply is, if it is one
 */
public record Value(
    String sql,
    Form form,
    ValueType type,
    Set<String> aliases,
    Set<Variable> variables,
    @Nullable Variable variable) {

  public enum Form {
    COLUMN,
    LITERAL,
    COMPUTED
  }

  /** A column of one occurrence of a table. */
  public record Variable(String alias, String label) {}

  /** A column of the source with this alias. */
  public static Value column(
      String alias,
      String name,
      ValueType type,
      Set<Variable> variables,
      @Nullable Variable variable) {
    return new Value(alias + "." + name, Form.COLUMN, type, Set.of(alias), variables, variable);
  }

  public static Value computed(String sql, ValueType type, List<Value> inputs) {
    Set<String> aliases = new HashSet<>();
    Set<Variable> variables = new HashSet<>();
    for (Value input : inputs) {
      aliases.addAll(input.aliases);
      variables.addAll(input.variables);
    }
    return new Value(sql, Form.COMPUTED, type, aliases, variables, null);
  }

  /** The text as an operand of any operator. */
  public String operand() {
    return form == Form.COLUMN ? sql : "(" + sql + ")";
  }
}
