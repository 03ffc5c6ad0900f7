package dev.banzhaf.source.sql;

import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Works out the affinity and collation of an expression in SQLite, by the rules of its manual.
 *
 * @param columns the type of each column in scope
 */
record SqliteTyping(Function<Part.Name, ValueType> columns) {
  private static final Set<String> TEXT_FUNCTIONS =
      Set.of(
          "char concat concat_ws date datetime format hex lower ltrim printf quote replace rtrim strftime substr substring time trim typeof upper"
              .split(" "));
  private static final Set<String> NUMBER_FUNCTIONS =
      Set.of("abs", "instr", "julianday", "length", "round", "unixepoch");
  private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%");
  private static final Set<String> TESTS =
      Set.of("is,is not,in,not in,between,not between,isnull,notnull,not null".split(","));

  /** The type of an expression. */
  ValueType of(List<Part> expression) {
    ValueType type = implied(expression);
    for (Part part : Part.all(expression)) {
      if (part instanceof Part.Collate collate) {
        type = type.collated(collate.name());
      } else if (part instanceof Part.Name name && columns.apply(name).explicit()) {
        type = type.collated(columns.apply(name).collation());
      }
    }
    return type;
  }

  private ValueType implied(List<Part> expression) {
    List<Part> parts =
        Part.bare(expression).stream().filter(part -> !(part instanceof Part.Collate)).toList();
    if (parts.size() > 1 && parts.get(0).equals(new Part.Operator("+"))) {
      ValueType rest = implied(parts.subList(1, parts.size())); // + keeps a collation
      return new ValueType("", rest.category(), rest.collation(), false);
    } else if (parts.size() != 1) {
      return ValueType.plain(categoryOfOperators(parts));
    } else if (parts.get(0) instanceof Part.Name name) {
      return columns.apply(name);
    } else if (parts.get(0) instanceof Part.Literal literal) {
      return ValueType.plain(literal.category());
    } else if (parts.get(0) instanceof Part.Group group) {
      if (group.name().equals("cast")) {
        return ValueType.declared(group.close(), implied(group.parts()).collation());
      } else if (!Part.bare(parts).equals(parts)) {
        return implied(parts);
      } else if (TEXT_FUNCTIONS.contains(group.name())) {
        return ValueType.plain(Category.TEXT);
      } else if (NUMBER_FUNCTIONS.contains(group.name())) {
        return ValueType.plain(Category.NUMBER);
      }
    }
    return ValueType.plain(Category.ANY);
  }

  private static Category categoryOfOperators(List<Part> parts) {
    Category category = Category.NULL;
    for (Part part : parts) {
      if (part instanceof Part.Operator operator && operator.sql().equals("||")) {
        category = category.or(Category.TEXT);
      } else if (part instanceof Part.Operator operator && ARITHMETIC.contains(operator.sql())) {
        category = category.or(Category.NUMBER);
      } else if (part instanceof Part.Operator || part instanceof Part.Connective) {
        category = Category.ANY;
      }
    }
    return category;
  }

  /** Whether an expression over columns of mixed type has one value, whichever type they take. */
  boolean isSure(List<Part> expression) {
    List<Part> parts = Part.bare(expression);
    List<List<Part>> operands = Part.split(parts, Part.Connective.class::isInstance);
    if (operands.size() > 1) {
      return operands.stream().allMatch(operand -> isSure(operand));
    } else if (parts.size() > 1 && parts.get(0).equals(new Part.Operator("not"))) {
      return isSure(parts.subList(1, parts.size()));
    }
    Category category = Category.NULL;
    boolean mixed = false;
    boolean collations = false;
    boolean converts = false;
    int tests = 0;
    for (Part part : Part.all(parts)) {
      if (part instanceof Part.Name name) {
        ValueType type = columns.apply(name);
        mixed |= type.isMixed();
        collations |= type.hasMixedCollation();
        category = category.or(type.category());
      } else if (part instanceof Part.Literal literal) {
        category = category.or(literal.category());
      } else if (part instanceof Part.Operator operator) {
        if (operator.isComparison() || TESTS.contains(operator.sql())) {
          tests++;
        } else if (List.of("||", "like", "not like", "glob", "not glob").contains(operator.sql())) {
          category = category.or(Category.TEXT);
          tests += operator.sql().equals("||") ? 0 : 1;
        } else if (List.of("+", "-", "*").contains(operator.sql())) {
          category = category.or(Category.NUMBER);
        } else {
          converts |= !List.of(",", "and").contains(operator.sql());
        }
      } else if (part instanceof Part.Group group && TEXT_FUNCTIONS.contains(group.name())) {
        category = category.or(Category.TEXT);
      } else {
        converts |= !(part instanceof Part.Group group && group.name().isEmpty());
      }
    }
    // A number can come out as 1 or as 1.0, which only a comparison does not mind.
    boolean sameResult = tests == 1 || (tests == 0 && category == Category.TEXT);
    return !mixed
        || (parts.size() == 1 && parts.get(0) instanceof Part.Name)
        || (!collations && !converts && category != Category.ANY && sameResult);
  }
}
