package dev.banzhaf.source.file;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a user may say where a file does not. Null leaves each to the reader.
 *
 * @param name stands for the file's name in answer ids
 * @param lineageColumn an export's lineage column, by its name or by its number from 1
 * @param encoding the encoding of files that have no byte-order mark
 * @param aggregate says that an export holds the values of this aggregate
 * @param exogenous facts that are always there, each by its id or by what its id has before a colon
 */
public record ReadOptions(
    @Nullable String name,
    @Nullable String lineageColumn,
    @Nullable Charset encoding,
    @Nullable SqlAggregate aggregate,
    List<String> exogenous) {
  public static final ReadOptions DEFAULT = new ReadOptions(null, null, null);

  /** With no word on aggregates or exogenous facts. */
  public ReadOptions(
      @Nullable String name, @Nullable String lineageColumn, @Nullable Charset encoding) {
    this(name, lineageColumn, encoding, null, List.of());
  }

  /** The functions of SQL whose values can be read from an export. */
  public enum SqlAggregate {
    COUNT,
    SUM,
    MIN,
    MAX,
    AVG
  }
}
