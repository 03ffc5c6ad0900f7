package dev.banzhaf.embedded;

import dev.banzhaf.embedded.BrokerStartException.Obstacle;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.BrokerIdNotRegisteredException;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** One Kafka node in KRaft mode, both broker and controller, that listens on loopback only. */
public final class EmbeddedBroker implements AutoCloseable {
  public static final int DEFAULT_PARTITIONS = 4;

  private static final String HOST = "127.0.0.1";
  private static final int NODE = 1;
  private static final String CONTROLLER = "CONTROLLER";
  private static final String CLEAN_SHUTDOWN = ".kafka_cleanshutdown";

  private final KafkaRaftServer server;
  private final FileChannel lock;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, FileChannel lock, int port) {
    this.server = server;
    this.lock = lock;
    this.port = port;
  }

  /**
   * Starts on what the folder holds, or afresh, and returns once clients can connect.
   *
   * @param port where clients connect, or 0 for any free port
   * @param partitions how many partitions a new topic gets
   * @throws BrokerStartException if the port is taken, or the folder is in use or not writable
   */
  public static EmbeddedBroker start(Path folder, int port, int partitions) {
    return start(folder, port, partitions, Map.of());
  }

  /** The same with further broker properties. The clients' listener is named {@code CLIENT}. */
  public static EmbeddedBroker start(
      Path folder, int port, int partitions, Map<String, String> overrides) {
    int clientPort = port == 0 ? freePort() : probe(port);
    FileChannel lock = lock(folder);
    Path log = folder.resolve("log").toAbsolutePath();
    KafkaRaftServer server = null;
    try {
      Map<String, String> config = config(log, clientPort, partitions);
      config.putAll(overrides);
      if (!Files.exists(log.resolve("meta.properties"))) {
        format(log);
      } else if (!Files.exists(log.resolve(CLEAN_SHUTDOWN))) {
        forgetKilledBroker(config);
      }
      server = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
      server.startup();
      return new EmbeddedBroker(server, lock, clientPort);
    } catch (Exception e) {
      if (server != null) {
        server.shutdown();
      }
      release(lock);
      throw new BrokerStartException(
          Obstacle.OTHER, "the broker in " + folder + " did not start: " + rootCause(e), e);
    }
  }

  public String bootstrapServers() {
    return HOST + ":" + port;
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
    release(lock);
  }

  /**
   * A loopback port that was free a moment ago. Kafka binds it only seconds later, so it is below
   * those that the system hands out to any program that asks.
   */
  public static int freePort() {
    for (int tries = 0; tries < 100; tries++) {
      try {
        return probe(ThreadLocalRandom.current().nextInt(12_000, 32_000));
      } catch (BrokerStartException taken) {
        // Another may be free.
      }
    }
    return probe(0);
  }

  /** Kafka would find a taken port only after seconds of work, and bury it in a stack trace. */
  @SuppressWarnings("AddressSelection") // the host is an address already
  private static int probe(int port) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(HOST, port));
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new BrokerStartException(
          Obstacle.PORT, "the broker cannot listen on port " + port + ": " + e.getMessage(), e);
    }
  }

  private static FileChannel lock(Path folder) {
    if (folder.toAbsolutePath().toString().contains(",")) {
      throw new BrokerStartException(
          Obstacle.FOLDER, "Kafka cannot use a folder with a comma in its path: " + folder, null);
    }
    try {
      Files.createDirectories(folder);
      FileChannel channel =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!tryLock(channel)) {
        channel.close();
        throw new BrokerStartException(Obstacle.FOLDER, "another broker is using " + folder, null);
      }
      return channel;
    } catch (IOException e) {
      throw new BrokerStartException(
          Obstacle.FOLDER, "the broker cannot write to " + folder + ": " + rootCause(e), e);
    }
  }

  private static boolean tryLock(FileChannel channel) throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisProcess) {
      return false;
    }
  }

  private static void release(FileChannel lock) {
    try {
      lock.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void format(Path log) throws Exception {
    new Formatter()
        .setPrintStream(
            new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8))
        .setNodeId(NODE)
        .setClusterId(Uuid.randomUuid().toString())
        .addDirectory(log.toString())
        .setMetadataLogDirectory(log.toString())
        .setControllerListenerName(CONTROLLER)
        .setReleaseVersion(MetadataVersion.latestProduction())
        .run();
  }

  /**
   * Runs the controller alone, to take the partitions from a broker that was killed.
   *
   * <p>Otherwise the new broker leads them under its old registration until that runs out, and for
   * a moment nobody does. A transaction that it is ending just then loses its markers, since Kafka
   * takes a partition with no leader for a deleted one. That transaction stays open for ever, and
   * no reader of committed records gets past it.
   */
  private static void forgetKilledBroker(Map<String, String> both)
      throws InterruptedException, ExecutionException {
    String address = HOST + ":" + freePort();
    Map<String, String> config = new HashMap<>(both);
    config.put("process.roles", "controller");
    config.put("controller.quorum.voters", NODE + "@" + address);
    config.put("listeners", CONTROLLER + "://" + address);
    config.remove("advertised.listeners");
    KafkaRaftServer controller = new KafkaRaftServer(new KafkaConfig(config, false), Time.SYSTEM);
    try {
      controller.startup();
      try (Admin admin = Admin.create(Map.of("bootstrap.controllers", address))) {
        admin.unregisterBroker(NODE).all().get();
      }
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof BrokerIdNotRegisteredException)) {
        throw e;
      }
    } finally {
      controller.shutdown();
      controller.awaitShutdown();
    }
  }

  private static Map<String, String> config(Path log, int port, int partitions) {
    // Only this node talks to the controller, so any port will do, and a new one each time.
    int controllerPort = freePort();
    while (controllerPort == port) {
      controllerPort = freePort();
    }
    String client = "CLIENT://" + HOST + ":" + port;
    String controller = HOST + ":" + controllerPort;
    Map<String, String> config = new HashMap<>();
    config.put("process.roles", "broker,controller");
    config.put("node.id", String.valueOf(NODE));
    config.put("controller.quorum.voters", NODE + "@" + controller);
    config.put("controller.listener.names", CONTROLLER);
    config.put("inter.broker.listener.name", "CLIENT");
    config.put("listeners", client + "," + CONTROLLER + "://" + controller);
    config.put("advertised.listeners", client);
    config.put("listener.security.protocol.map", "CLIENT:PLAINTEXT," + CONTROLLER + ":PLAINTEXT");
    config.put("log.dirs", log.toString());
    config.put("num.partitions", String.valueOf(partitions));
    // A topic that a producer's first record creates must serve an audit as well.
    config.put("log.retention.ms", "-1");
    config.put("offsets.retention.minutes", String.valueOf(Integer.MAX_VALUE));

    config.put("offsets.topic.replication.factor", "1");
    config.put("offsets.topic.num.partitions", "1");
    config.put("transaction.state.log.replication.factor", "1");
    config.put("transaction.state.log.min.isr", "1");
    config.put("transaction.state.log.num.partitions", "1");
    config.put("share.coordinator.state.topic.replication.factor", "1");
    config.put("share.coordinator.state.topic.min.isr", "1");

    // With no other node to turn to, a session that runs out on a busy machine only does harm.
    config.put("broker.session.timeout.ms", "30000");
    config.put("broker.heartbeat.interval.ms", "200");
    config.put("group.initial.rebalance.delay.ms", "0");
    config.put("group.min.session.timeout.ms", "1000");
    config.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
    // The default takes 128 MB of a heap that the processor shares.
    config.put("log.cleaner.dedupe.buffer.size", String.valueOf(16 << 20));
    return config;
  }

  private static String rootCause(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause.getMessage() == null ? cause.toString() : cause.getMessage();
  }
}
