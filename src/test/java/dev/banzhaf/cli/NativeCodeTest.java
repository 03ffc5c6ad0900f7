package dev.banzhaf.cli;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.Program;
import dev.banzhaf.TestBroker;
import dev.banzhaf.TestProcess;
import dev.banzhaf.TestProcessor;
import dev.banzhaf.stream.temp.TempFolder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What commands in processes of their own leave in the temporary folder, and need of it. */
@Timeout(300)
class NativeCodeTest {
  private final String broker = "--bootstrap-servers=" + TestBroker.bootstrapServers();
  @TempDir private Path temporary;
  @TempDir private Path data;

  @Test
  void killedProcessorsLeaveOneCopyOfEachLibraryAndUseItAgain() throws Exception {
    // Under the usual name lies what this user did not make, as anyone could arrange.
    Path theirs = Files.createDirectory(data.resolve("theirs"));
    Path usual = temporary.resolve("banzhaf-" + Files.getOwner(temporary).getName());
    Files.createSymbolicLink(usual, theirs);

    try (TestProcess one = run(TestBroker.newPrefix());
        TestProcess other = run(TestBroker.newPrefix())) {
      awaitDashboard(one);
      awaitDashboard(other);
    }
    Map<Path, Long> first = libraries();
    assertThat(first.keySet())
        .map(file -> file.getParent().getFileName().toString().replaceFirst("-.*", ""))
        .containsExactlyInAnyOrder("rocksdb", "sqlite", "snappy", "lz4");
    assertThat(theirs).isEmptyDirectory();
    assertThat(Files.getPosixFilePermissions(Path.of(usual + "~1")))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));

    Path damaged =
        first.keySet().stream()
            .filter(file -> file.toString().contains("sqlite"))
            .findFirst()
            .orElseThrow();
    Files.writeString(damaged, "cut short by a power cut");
    String prefix = TestBroker.newPrefix();
    for (String codec : List.of("snappy", "lz4", "zstd")) {
      Path lineage = Files.writeString(data.resolve("q.json"), "[[\"" + codec + "\"]]");
      String compression = "-Xcompression.type=" + codec;
      assertThat(
              Cli.run("publish", lineage, broker, "--topic-prefix=" + prefix, compression)
                  .exitCode())
          .isZero();
    }
    try (TestProcess again = run(prefix)) {
      await()
          .atMost(TestProcessor.PATIENCE)
          .until(() -> again.get("/api/answer?id=q").body().contains("zstd"));
    }
    Map<Path, Long> second = libraries();
    assertThat(second.remove(damaged)).isNotNull().isNotEqualTo(first.remove(damaged));
    assertThat(second).isEqualTo(first);
    Files.delete(usual);
  }

  @Test
  void aFolderThatWillNotDoIsNamedByTheCommandsThatNeedIt() throws IOException {
    Path missing = temporary.resolve("missing");
    Path file = Files.createFile(temporary.resolve("file"));
    String prefix = "--topic-prefix=" + TestBroker.newPrefix();

    assertUnusable(missing, "run", broker, prefix, "--http-port=0", "--data-dir=" + data);
    assertUnusable(file, "query", "--jdbc=jdbc:sqlite:examples/shop.db", "--explain", "SELECT 1");
    assertUnusable(missing, "publish", "-", broker, prefix, "-Xcompression.type=zstd");
    assertUnusable(missing, "publish", "-", broker, prefix, "-Xcompression.type=snappy");
    banzhaf(missing, "publish", "-", broker, prefix, "-Xcompression.type=lz4").output();
    banzhaf(temporary, "explain", "-").output();
    assertThat(temporary.toFile().list()).as("explain needs none").containsExactly("file");
  }

  @Test
  void theWorkOfAKilledCommandIsRemovedByTheNextAndThatOfALiveOneIsNot() throws IOException {
    try (TempFolder live = TempFolder.create()) {
      Path abandoned = Files.createTempDirectory(live.path().getParent(), "work-");
      Files.createFile(abandoned.resolve("lock"));
      String prefix = "--topic-prefix=" + TestBroker.newPrefix();
      Path events = Files.writeString(data.resolve("q.json"), "[[\"x\"]]");
      assertThat(Cli.run("publish", events, broker, prefix).exitCode()).isZero();

      Path shared = Path.of(System.getProperty("java.io.tmpdir"));
      banzhaf(shared, "replay", "--answer=q", broker, prefix).output();

      assertThat(abandoned).doesNotExist();
      assertThat(live.path()).exists();
    }
  }

  @Test
  void aFolderThatOthersMayWriteToIsPassedOver() throws IOException {
    Path open =
        Files.createDirectory(temporary.resolve("banzhaf-" + Files.getOwner(data).getName()));
    Files.setPosixFilePermissions(open, PosixFilePermissions.fromString("rwxrwxrwx"));

    banzhaf(temporary, "query", "--jdbc=examples/shop.db", "SELECT city FROM supplier").output();

    assertThat(open).isEmptyDirectory();
    assertThat(Path.of(open + "~1")).isNotEmptyDirectory();
  }

  private TestProcess run(String prefix) throws IOException {
    return TestProcess.start(
        temporary,
        "run",
        broker,
        "--topic-prefix=" + prefix,
        "--http-port=0",
        "--data-dir=" + data.resolve(prefix));
  }

  private static void awaitDashboard(TestProcess run) {
    await().atMost(TestProcessor.PATIENCE).until(() -> run.get("/api/answers").statusCode() == 200);
  }

  /** Everything with content but the processes' logs, with the time when it was written. */
  private Map<Path, Long> libraries() throws IOException {
    try (Stream<Path> files = Files.walk(temporary)) {
      return files
          .map(Path::toFile)
          .filter(file -> file.isFile() && file.length() > 0 && !file.getName().endsWith(".log"))
          .collect(toMap(File::toPath, File::lastModified));
    }
  }

  private static void assertUnusable(Path folder, String... args) {
    Program run = banzhaf(folder, args);
    assertThat(run.exitCode()).as(run.err()).isEqualTo(1);
    assertThat(run.err())
        .contains("cannot use the temporary folder " + folder, "-Djava.io.tmpdir=FOLDER")
        .doesNotContain("\tat ");
  }

  private static Program banzhaf(Path folder, String... args) {
    List<String> words =
        new ArrayList<>(List.of("-Djava.io.tmpdir=" + folder, Main.class.getName()));
    words.addAll(List.of(args));
    return Program.run("[[\"x\"]]", Program.java(words.toArray()));
  }
}
