package dev.banzhaf.source.sql.algebra;

import static java.util.stream.Collectors.joining;

import dev.banzhaf.source.sql.algebra.Value.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * What the dichotomy of Abramovich et al. says of a query. It is about Boolean conjunctive queries
 * without self-joins. Each answer makes one, in which the selected columns are constants. Columns
 * that are set equal are one variable, and a condition that one table can decide only filters it.
 */
public final class Dichotomy {
  private static final Comparator<Variable> ORDER =
      Comparator.comparing(Variable::label).thenComparing(Variable::alias);

  private final Map<String, Block.Stored> tableOfAlias = new LinkedHashMap<>();
  private final Map<Variable, Set<Variable>> classes = new HashMap<>();
  private final Set<Variable> constants = new HashSet<>();
  private final List<Value> filters = new ArrayList<>();
  private boolean union;
  private boolean frozen;

  private Dichotomy() {}

  public static String verdict(Relation relation) {
    Dichotomy query = new Dichotomy();
    query.read(relation);
    for (Value item : relation.selects().get(0).items()) {
      if (item.variable() == null) {
        query.filters.add(item);
      } else {
        query.constants.add(item.variable());
      }
    }
    return query.verdict();
  }

  private void read(Relation relation) {
    if (!(relation instanceof Relation.Select select) || select.blocks().size() > 1) {
      union = true;
      return;
    }
    Block block = select.blocks().get(0);
    for (Block.Source source : block.sources()) {
      if (source instanceof Block.Stored stored) {
        tableOfAlias.put(stored.alias(), stored);
      } else if (source instanceof Block.Derived derived) {
        read(derived.relation());
      } else {
        frozen = true;
      }
    }
    block.conditions().forEach(this::read);
  }

  private void read(Block.Condition condition) {
    List<Variable> columns = new ArrayList<>();
    boolean constant = false;
    for (Value side : condition.sides()) {
      constant |= side.variables().isEmpty();
      if (side.variable() != null) {
        columns.add(side.variable());
      }
    }
    if (columns.size() == 2) {
      Set<Variable> merged = classOf(columns.get(0));
      merged.addAll(classOf(columns.get(1)));
      merged.forEach(column -> classes.put(column, merged));
    } else if (columns.size() == 1 && constant) {
      constants.add(columns.get(0));
    } else {
      filters.add(condition.test());
    }
  }

  private String verdict() {
    if (union) {
      return uncovered("a union, or an OR over subqueries");
    } else if (frozen) {
      return uncovered("a frozen subquery among its tables");
    }
    Set<String> seen = new HashSet<>();
    for (Block.Stored stored : tableOfAlias.values()) {
      for (KeyedTable holder : stored.holders()) {
        if (!seen.add(holder.table().label())) {
          return uncovered("a self-join of " + holder.table().label());
        }
      }
    }
    if (!filters.stream().allMatch(this::isDecidedByOneTable)) {
      return uncovered("a condition or column that spans tables and is no equality of columns");
    }
    List<Set<Variable>> variables =
        classes.keySet().stream()
            .sorted(ORDER)
            .map(this::classOf)
            .distinct()
            .filter(this::isBound)
            .toList();
    for (Set<Variable> x : variables) {
      for (Set<Variable> y : variables) {
        if (!Collections.disjoint(atoms(x), atoms(y))
            && !atoms(x).containsAll(atoms(y))
            && !atoms(y).containsAll(atoms(x))) {
          return ("the query is not hierarchical: the variables %s and %s share a table, and each has a table"
                  + " that the other lacks. Ranking such a query is hard in general (not polynomial, unless #BIS"
                  + " has an FPTAS), though keys, filters and exogenous tables can make it easy")
              .formatted(name(x), name(y));
        }
      }
    }
    return "the query is hierarchical: exact values, and so the ranking, take polynomial time";
  }

  private static String uncovered(String what) {
    return "the dichotomy says nothing about this query, which has " + what;
  }

  private boolean isDecidedByOneTable(Value filter) {
    Set<String> candidates = new HashSet<>(tableOfAlias.keySet());
    filter.variables().stream()
        .map(this::classOf)
        .filter(this::isBound)
        .forEach(variable -> candidates.retainAll(atoms(variable)));
    return tableOfAlias.isEmpty() || !candidates.isEmpty();
  }

  private Set<Variable> classOf(Variable column) {
    Set<Variable> members = new TreeSet<>(ORDER);
    members.addAll(classes.getOrDefault(column, Set.of(column)));
    return members;
  }

  private boolean isBound(Set<Variable> variable) {
    return variable.stream().noneMatch(constants::contains);
  }

  private static Set<String> atoms(Set<Variable> variable) {
    return new HashSet<>(variable.stream().map(Variable::alias).toList());
  }

  private static String name(Set<Variable> variable) {
    return variable.stream().map(Variable::label).collect(joining(" = ", "(", ")"));
  }
}
