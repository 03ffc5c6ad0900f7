package dev.banzhaf.stream.temp;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;
import org.xerial.snappy.OSInfo;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyError;

/**
 * Native code that comes in a jar, and has to be a file to be loaded. Left alone, each of these
 * unpacks a new copy at every start, which a killed process leaves behind. Here each version is
 * unpacked once, into a folder that is named after its checksum. zstd is not here, as it deletes
 * its own copy as soon as that is loaded.
 */
public enum NativeLibrary {
  ROCKSDB,
  SQLITE,
  SNAPPY,
  LZ4;

  private static final Set<NativeLibrary> LOADED = ConcurrentHashMap.newKeySet();

  /**
   * Loads it, unless the user has told the library itself where to look.
   *
   * @throws IllegalStateException if the temporary folder will not do
   */
  public synchronized void load() {
    if (!LOADED.contains(this)) {
      switch (this) {
        case ROCKSDB -> loadRocksDb();
        case SQLITE -> loadSqlite();
        case SNAPPY -> loadSnappy();
        case LZ4 -> loadLz4();
      }
      LOADED.add(this);
    }
  }

  private void loadRocksDb() {
    URL code = resource("/" + Environment.getJniLibraryFileName("rocksdb"));
    if (code == null || System.getenv("ROCKSDB_SHAREDLIB_DIR") != null) {
      RocksDB.loadLibrary();
    } else {
      // In a folder, RocksDB looks for another name than the one in its jar.
      Path copy = unpack(code, Environment.getJniLibraryFileName("rocksdbjni"));
      RocksDB.loadLibrary(List.of(String.valueOf(copy.getParent())));
    }
  }

  private void loadSqlite() {
    String folder = LibraryLoaderUtil.getNativeLibResourcePath();
    if (offer("org.sqlite.", "tmpdir", folder, LibraryLoaderUtil.getNativeLibName())) {
      try {
        SQLiteJDBCLoader.initialize();
      } catch (Exception e) {
        throw new IllegalStateException("cannot load SQLite", e);
      }
    }
  }

  private void loadSnappy() {
    String folder = "/org/xerial/snappy/native/" + OSInfo.getNativeLibFolderPathForCurrentOS();
    if (offer("org.xerial.snappy.", "tempdir", folder, System.mapLibraryName("snappyjava"))) {
      try {
        Snappy.getNativeLibraryVersion();
      } catch (LinkageError | SnappyError e) {
        throw new IllegalStateException("cannot load snappy", e);
      }
    }
  }

  /** lz4-java has no setting for its file, so its private loader is told that the work is done. */
  private void loadLz4() {
    try {
      Class<?> loader = Class.forName("net.jpountz.util.Native");
      Method resourceName = loader.getDeclaredMethod("resourceName");
      Field loaded = loader.getDeclaredField("loaded");
      resourceName.setAccessible(true);
      loaded.setAccessible(true);
      URL code = resource((String) resourceName.invoke(null));
      if (code != null && !loaded.getBoolean(null)) {
        System.load(unpack(code, System.mapLibraryName("lz4-java")).toString());
        loaded.setBoolean(null, true);
      }
    } catch (ReflectiveOperationException | LinkageError e) {
      throw new IllegalStateException("cannot load lz4", e);
    }
  }

  /** Points a library's own properties at the one copy, and says whether it did. */
  private boolean offer(String prefix, String ownFolder, String folder, String file) {
    URL code = resource(folder + "/" + file);
    if (code == null
        || Stream.of("lib.path", "lib.name", "use.systemlib", ownFolder)
            .anyMatch(name -> System.getProperty(prefix + name) != null)) {
      return false;
    }
    System.setProperty(prefix + "lib.path", String.valueOf(unpack(code, file).getParent()));
    return true;
  }

  private static @Nullable URL resource(String name) {
    return NativeLibrary.class.getResource(name);
  }

  private Path unpack(URL code, String file) {
    Path copy =
        TempFolder.alone(
            home -> {
              long checksum = checksum(code);
              Path folder =
                  home.resolve("%s-%08x".formatted(name().toLowerCase(Locale.ROOT), checksum));
              Path whole = Files.createDirectories(folder).resolve(file);
              if (!Files.exists(whole) || checksum(whole.toUri().toURL()) != checksum) {
                // Another process may be running the old file, so it is never written in place.
                Path part = folder.resolve("part");
                try (InputStream in = code.openStream()) {
                  Files.copy(in, part, REPLACE_EXISTING);
                }
                Files.move(part, whole, ATOMIC_MOVE);
              }
              return whole;
            });
    if (!Files.isExecutable(copy)
        && !(copy.toFile().setExecutable(true) && Files.isExecutable(copy))) {
      throw TempFolder.unusable(
          "native code may not run from there, as under the mount option noexec");
    }
    return copy;
  }

  private static long checksum(URL file) throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(file.openStream(), new CRC32())) {
      in.transferTo(OutputStream.nullOutputStream());
      return in.getChecksum().getValue();
    }
  }
}
