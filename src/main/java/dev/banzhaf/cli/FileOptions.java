package dev.banzhaf.cli;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.file.LineageFiles;
import dev.banzhaf.source.file.ReadOptions;
import dev.banzhaf.source.file.UnreadableFileException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The files that a command reads, and the flags that say how. */
final class FileOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "JSON, JSON Lines or a ProvSQL export; a folder of them; - for standard input.")
  private List<String> files;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Use this in answer ids, in place of the file's name.")
  private @Nullable String name;

  @Option(
      names = "--lineage-column",
      paramLabel = "COLUMN",
      description = "An export's lineage column, by name or number (default: found by content).")
  private @Nullable String lineageColumn;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      converter = Encoding.class,
      description = "The encoding of files that are not Unicode, such as windows-1252.")
  private @Nullable Charset encoding;

  @Option(
      names = "--aggregate",
      paramLabel = "FUNCTION",
      description = "An export holds values of count, sum, min, max or avg (default: by content).")
  private ReadOptions.@Nullable SqlAggregate aggregate;

  @Option(
      names = "--exogenous",
      paramLabel = "NAME",
      description =
          "Take this fact, or all whose ids begin with NAME:, as always there. May be repeated.")
  private List<String> exogenous = new ArrayList<>();

  /** Every event of every file, in order, or none. */
  List<KeyedEvent> read() throws UnreadableFileException {
    return LineageFiles.read(
        files,
        System.in,
        new ReadOptions(name, lineageColumn, encoding, aggregate, exogenous),
        warning -> Failures.say(spec.commandLine().getErr(), warning));
  }

  static final class Encoding implements ITypeConverter<Charset> {
    @Override
    public Charset convert(String name) {
      try {
        return Charset.forName(name);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(
            "'" + name + "' is not a known encoding; try UTF-8, windows-1252 or Shift_JIS");
      }
    }
  }
}
