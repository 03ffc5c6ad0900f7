package dev.banzhaf.source.sql;

import java.util.List;
import java.util.stream.Stream;

/** What {@link List} lacks. */
public final class Lists {
  private Lists() {}

  public static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
