package dev.banzhaf.source.file;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Marks the facts that {@code --exogenous} names, in each event that has them in a clause. */
final class Exogenous {
  private final Set<String> names;
  private final Set<String> unused;

  Exogenous(List<String> names) {
    this.names = Set.copyOf(names);
    unused = new LinkedHashSet<>(names);
  }

  Found mark(Found found) {
    Event event = found.event().event();
    if (event == null || names.isEmpty()) {
      return found;
    }
    Set<String> marks = new LinkedHashSet<>(event.exogenous());
    event.allClauses().flatMap(List::stream).filter(this::isNamed).forEach(marks::add);
    Event marked =
        new Event(
            event.op(),
            event.clauses(),
            List.copyOf(marks),
            event.facts(),
            event.part(),
            event.more(),
            event.policy(),
            event.aggregate(),
            event.terms(),
            event.chances());
    return new Found(found.line(), new KeyedEvent(found.event().answer(), marked), found.whole());
  }

  /** A name that marked nothing is most likely misspelt. */
  void report(Consumer<String> warnings) {
    for (String name : unused) {
      warnings.accept(
          "--exogenous %s is neither a fact's id nor what one has before a colon"
              .formatted(Fault.quote(name)));
    }
  }

  private boolean isNamed(String fact) {
    int colon = fact.indexOf(':');
    boolean byTable = colon > 0 && use(fact.substring(0, colon));
    return use(fact) || byTable;
  }

  private boolean use(String name) {
    unused.remove(name);
    return names.contains(name);
  }
}
