package dev.banzhaf.source.file;

import dev.banzhaf.answer.KeyedEvent;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The one reader of lineage files. A file's content says what it is, never its extension. */
public final class LineageFiles {
  private static final String STANDARD_INPUT = "-";
  private static final Pattern IN_FOLDER =
      Pattern.compile("(?is).*\\.(json|jsonl|ndjson|csv|tsv|txt)(\\.gz)?");
  private static final Pattern JSON_NAME = Pattern.compile("(?is).*\\.(json|jsonl|ndjson)(\\.gz)?");

  private final ReadOptions options;
  private final Consumer<String> warnings;
  private final Gathering gathering = new Gathering();
  private final Exogenous exogenous;

  private LineageFiles(ReadOptions options, Consumer<String> warnings) {
    this.options = options;
    this.warnings = warnings;
    exogenous = new Exogenous(options.exogenous());
  }

  /**
   * Reads every event of these files and folders, in order, and checks each against the limits.
   *
   * @param standardInput what the path {@code -} reads
   * @param warnings takes a line for each thing that was assumed or passed over
   */
  public static List<KeyedEvent> read(
      List<String> paths, InputStream standardInput, ReadOptions options, Consumer<String> warnings)
      throws UnreadableFileException {
    LineageFiles reader = new LineageFiles(options, warnings);
    for (String path : paths) {
      String shown = path.equals(STANDARD_INPUT) ? "standard input" : path;
      try {
        if (path.equals(STANDARD_INPUT)) {
          reader.stream(shown, "stdin", standardInput);
        } else if (Files.isDirectory(Path.of(path))) {
          reader.folder(Path.of(path));
        } else {
          reader.file(Path.of(path));
        }
      } catch (Fault fault) {
        throw new UnreadableFileException(shown, fault);
      } catch (IOException e) {
        throw new UnreadableFileException(shown, unreadable(e));
      } catch (InvalidPathException e) {
        throw new UnreadableFileException(
            shown, new Fault("not a file name in this locale; try LC_ALL=C.UTF-8"));
      }
    }
    reader.exogenous.report(warnings);
    return reader.gathering.events(warnings);
  }

  /** A folder may hold other things beside lineage. A lineage that is damaged still stops all. */
  private void folder(Path folder) throws UnreadableFileException, Fault, IOException {
    List<Path> files = new ArrayList<>();
    list(folder, new HashSet<>(), files);
    List<Path> foreign = new ArrayList<>();
    for (Path file : files) {
      try {
        file(file);
      } catch (Fault fault) {
        if (!fault.isForeign()) {
          throw new UnreadableFileException(file.toString(), fault);
        }
        foreign.add(file);
      }
    }
    if (foreign.size() == files.size()) {
      throw new Fault(
          "the folder has no .json, .jsonl, .ndjson, .csv, .tsv or .txt file with lineage");
    }
    if (!foreign.isEmpty()) {
      String others = foreign.size() == 1 ? "" : " and " + (foreign.size() - 1) + " more";
      warnings.accept("passed over " + foreign.get(0) + others + ", with no lineage");
    }
  }

  private static void list(Path folder, Set<Path> seen, List<Path> files) throws IOException {
    if (!seen.add(folder.toRealPath())) {
      return;
    }
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        String name = entry.getFileName().toString();
        if (name.startsWith(".")) {
          continue;
        }
        if (Files.isDirectory(entry)) {
          list(entry, seen, files);
        } else if (IN_FOLDER.matcher(name).matches()) {
          files.add(entry);
        }
      }
    }
  }

  private void file(Path file) throws Fault {
    if (!Files.exists(file)) {
      throw new Fault("no such file");
    }
    String name =
        file.getFileName()
            .toString()
            .replaceFirst("(?i)(?<=.)\\.gz$", "")
            .replaceFirst("(?<=.)\\.[^.]*$", "");
    // A channel's stream fails on a pipe, such as a shell's <(...).
    try (InputStream in =
        Files.isRegularFile(file)
            ? Files.newInputStream(file)
            : new FileInputStream(file.toFile())) {
      stream(file.toString(), Normalizer.normalize(name, Normalizer.Form.NFC), in);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private void stream(String file, String ownName, InputStream in) throws Fault, IOException {
    List<String> notes = new ArrayList<>();
    String text = Text.read(in, options.encoding(), notes::add);
    String name = Objects.requireNonNullElse(options.name(), ownName);
    for (Found found : parse(file, name, text, notes)) {
      gathering.add(file, exogenous.mark(found));
    }
    notes.forEach(note -> warnings.accept(file + ": " + note));
  }

  private List<Found> parse(String file, String name, String text, List<String> notes)
      throws Fault, IOException {
    if (text.isBlank()) {
      throw new Fault("is empty");
    }
    if (JsonFile.seemsJson(text)) {
      if (options.aggregate() != null) {
        notes.add("--aggregate is for ProvSQL exports; JSON names its own aggregate");
      }
      return JsonFile.read(text, name);
    }
    try {
      return Export.read(text, name, options, notes::add);
    } catch (Fault fault) {
      if (JSON_NAME.matcher(file).matches() && fault.isForeign()) {
        return JsonFile.read(text, name); // which says better what is wrong
      }
      throw fault;
    }
  }

  private static Fault unreadable(IOException e) {
    return new Fault(
        e instanceof AccessDeniedException
            ? "no permission to read " + e.getMessage()
            : "cannot be read: " + e.getMessage());
  }
}
