package dev.banzhaf.engine.shapley;

import dev.banzhaf.engine.dtree.DTree;
import dev.banzhaf.engine.lineage.Facts;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.NestedPages;
import dev.banzhaf.engine.storage.PagedRecords;
import dev.banzhaf.engine.storage.PagedRecords.Section;
import dev.banzhaf.engine.storage.RootedRecords;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Stores one tree's {@link Integral} as a record, and the tree of each open point apart from it.
 */
public final class IntegralStore {
  private record Stored(DTree tree, RootedRecords records) {}

  private final NavigableMap<Integer, Stored> points = new TreeMap<>();
  private @Nullable Integral saved;
  private @Nullable NestedPages nested;

  public void save(@Nullable Integral integral, PagedRecords records) {
    NestedPages pages = nested == null ? new NestedPages(records) : nested;
    nested = pages;
    Map<Integer, DTree> open = integral == null ? Map.of() : integral.open;
    for (int point : List.copyOf(points.keySet())) {
      if (!Objects.requireNonNull(points.get(point)).tree.equals(open.get(point))) {
        Objects.requireNonNull(points.remove(point)).records.erase(pages.of(point));
      }
    }
    open.forEach(
        (point, tree) ->
            points
                .computeIfAbsent(point, absent -> new Stored(tree, new RootedRecords()))
                .records
                .save(pages.of(point), tree::save));
    if (integral == null) {
      records.remove(Section.INTEGRAL, 0);
    } else if (!integral.equals(saved)) {
      ByteWriter out = new ByteWriter();
      integral.write(out);
      records.put(Section.INTEGRAL, 0, out);
    }
    saved = integral;
  }

  /** For a new store, and the tree that it was saved with. */
  public @Nullable Integral load(DTree shape, Facts facts, PagedRecords records) {
    if (!records.has(Section.INTEGRAL, 0)) {
      return null;
    }
    Integral integral = Integral.read(shape, records.get(Section.INTEGRAL, 0));
    NestedPages pages = new NestedPages(records);
    integral.open.forEach(
        (point, tree) -> {
          Stored stored = new Stored(tree, new RootedRecords());
          stored.records.load(
              pages.of(point),
              (own, root) -> tree.load(facts, integral.chancesAt(point), own, root));
          points.put(point, stored);
        });
    nested = pages;
    saved = integral;
    return integral;
  }
}
