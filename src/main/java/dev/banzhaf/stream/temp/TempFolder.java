package dev.banzhaf.stream.temp;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOFunction;

/**
 * A folder for one command's work, which the next command removes if this one is killed.
 *
 * <p>These lie beside the {@link NativeLibrary native libraries}, in a folder of {@code
 * java.io.tmpdir} that is this user's alone. Code is loaded from there, so one that someone else
 * made under the same name is never used.
 */
public final class TempFolder implements AutoCloseable {
  private static final String PREFIX = "work-";
  private static final String LOCK = "lock";

  /** Closing any channel on a file frees this process's lock on it, so these are never tried. */
  private static final Set<Path> OPEN = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel inUse;

  private TempFolder(Path home) throws IOException {
    try (DirectoryStream<Path> others = Files.newDirectoryStream(home, PREFIX + "*")) {
      for (Path other : others) {
        if (!OPEN.contains(other) && isAbandoned(other)) {
          FileUtils.deleteQuietly(other.toFile());
        }
      }
    }
    path = Files.createTempDirectory(home, PREFIX);
    inUse = FileChannel.open(path.resolve(LOCK), CREATE, WRITE);
    inUse.lock(); // the system frees it however the process ends
    OPEN.add(path);
  }

  public static TempFolder create() {
    return alone(TempFolder::new);
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    FileUtils.deleteQuietly(path.toFile());
    IOUtils.closeQuietly(inUse);
    OPEN.remove(path);
  }

  /** Works in this user's folder, while no other process does. */
  static synchronized <T> T alone(IOFunction<Path, T> work) {
    try {
      Path home = home();
      try (FileChannel turn = FileChannel.open(home.resolve(LOCK), CREATE, WRITE)) {
        turn.lock();
        return work.apply(home);
      }
    } catch (IOException e) {
      throw unusable(reason(e));
    }
  }

  static IllegalStateException unusable(String reason) {
    return new IllegalStateException(
        "cannot use the temporary folder %s: %s; JAVA_OPTS=-Djava.io.tmpdir=FOLDER names another"
            .formatted(root(), reason));
  }

  private static Path root() {
    return Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
  }

  private static Path home() throws IOException {
    Path root = root();
    // A container's user may have no name, but a new file always has an owner.
    Path probe = Files.createTempFile(root, "banzhaf-", null);
    UserPrincipal me = Files.getOwner(probe);
    Files.delete(probe);
    String name = "banzhaf-" + me.getName().replaceAll("[^\\w.-]", "_");
    boolean posix = root.getFileSystem().supportedFileAttributeViews().contains("posix");
    for (int taken = 0; ; taken++) {
      Path home = root.resolve(taken == 0 ? name : name + "~" + taken);
      try {
        return posix
            ? Files.createDirectory(
                home,
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")))
            : Files.createDirectory(home);
      } catch (FileAlreadyExistsException e) {
        if (Files.isDirectory(home, NOFOLLOW_LINKS)
            && Files.getOwner(home, NOFOLLOW_LINKS).equals(me)
            && (!posix || isPrivate(home, root))) {
          return home;
        }
      }
    }
  }

  /** Some file systems give every folder one mode, so a new one shows what to expect. */
  private static boolean isPrivate(Path home, Path root) throws IOException {
    Path probe = Files.createTempDirectory(root, "banzhaf-");
    try {
      return Files.getPosixFilePermissions(probe).containsAll(Files.getPosixFilePermissions(home));
    } finally {
      Files.delete(probe);
    }
  }

  private static boolean isAbandoned(Path folder) {
    try (FileChannel lock = FileChannel.open(folder.resolve(LOCK), WRITE)) {
      return lock.tryLock() != null;
    } catch (IOException e) {
      return e instanceof NoSuchFileException;
    }
  }

  private static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "it does not exist";
    }
    if (e instanceof AccessDeniedException) {
      return "no permission to write there";
    }
    return e instanceof FileSystemException known && known.getReason() != null
        ? known.getReason()
        : String.valueOf(e.getMessage());
  }
}
