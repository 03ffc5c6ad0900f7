package dev.banzhaf.source.sql;

import static dev.banzhaf.TestProcessor.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.banzhaf.Needs;
import dev.banzhaf.Program;
import dev.banzhaf.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The query command in a process of its own, with a small heap and nobody reading its output. */
public final class Running implements AutoCloseable {
  public final Process process;
  public final Path temporaryFolder;
  private final Path err;
  private int heard;

  public Running(Path folder, String url, String sql, Object... flags) throws IOException {
    err = Files.createTempFile(folder, "err", null);
    temporaryFolder = Files.createTempDirectory(folder, "tmp");
    // A shell's background jobs ignore Ctrl-C, and so would a JVM that one of them starts.
    List<Object> words = new ArrayList<>(List.of(Needs.program("env"), "--default-signal=INT"));
    String tmp = "-Djava.io.tmpdir=" + temporaryFolder;
    words.addAll(List.of(Program.java("-Xmx96m", tmp, Main.class.getName(), "query", sql)));
    words.addAll(Stream.concat(Stream.of("--jdbc", url), Stream.of(flags)).toList());
    process =
        new ProcessBuilder(words.stream().map(String::valueOf).toList())
            .redirectError(err.toFile())
            .start();
  }

  public String err() throws IOException {
    return Files.readString(err);
  }

  /** Waits for these words on standard error, after those that were last waited for. */
  public void awaitErr(String words) throws IOException {
    await().atMost(PATIENCE).until(() -> !process.isAlive() || err().indexOf(words, heard) >= 0);
    assertThat(err().substring(heard)).contains(words);
    heard = err().indexOf(words, heard) + words.length();
  }

  /** Returns the exit status. */
  public int endWith(String signal) throws InterruptedException {
    Program.run("", Needs.program("sh"), "-c", "kill -" + signal + " " + process.pid()).output();
    return exitCode();
  }

  public int exitCode() throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as("ended").isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
