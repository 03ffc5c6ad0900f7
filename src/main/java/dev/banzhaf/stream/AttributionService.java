package dev.banzhaf.stream;

import dev.banzhaf.stream.client.Cluster;
import dev.banzhaf.stream.client.ClusterException;
import dev.banzhaf.stream.client.Intake;
import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.stream.continuity.ClusterView;
import dev.banzhaf.stream.continuity.ClusterWatch;
import dev.banzhaf.stream.continuity.Continuity;
import dev.banzhaf.stream.continuity.Handover;
import dev.banzhaf.stream.continuity.Layout;
import dev.banzhaf.stream.continuity.StateFolder;
import dev.banzhaf.stream.store.AnswerCache;
import dev.banzhaf.stream.store.StoreMemory;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.kafka.KafkaStreamsMetrics;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running instance of the processor. */
public final class AttributionService implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AttributionService.class);

  /** Within the 30 s that Kubernetes gives a process by default. */
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(25);

  /** After a failure there is nothing to commit, and a thread may be stuck on a deleted topic. */
  private static final Duration FAILED_STOP_TIMEOUT = Duration.ofSeconds(5);

  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final CompletableFuture<Void> hasRun = new CompletableFuture<>();
  private final RegistryWait registry = new RegistryWait();
  private final Restores restores = new Restores();
  private final Deque<Runnable> closers = new ArrayDeque<>();
  private final KafkaStreams streams;
  private final ClusterWatch watch;
  private volatile boolean stopping;
  private boolean stuck;

  /**
   * Creates the missing topics and starts. It waits for a broker or a registry that is away, until
   * the thread is interrupted, but not for {@link #ready}.
   *
   * @throws IllegalArgumentException if the settings cannot work
   * @throws IOException if the state folder is in use or not writable
   */
  public static AttributionService start(
      KafkaSettings kafka, Topics topics, ProcessorSettings settings, MeterRegistry metrics)
      throws IOException {
    return new AttributionService(kafka, topics, settings, metrics);
  }

  /** Throws what {@link #start} would for these properties, with no need of a broker. */
  public static void check(KafkaSettings kafka, Topics topics, ProcessorSettings settings) {
    new StreamsProperties(kafka, topics, settings.rounds().effort().budget()).warnOfRisks(settings);
  }

  private AttributionService(
      KafkaSettings kafka, Topics topics, ProcessorSettings settings, MeterRegistry metrics)
      throws IOException {
    StreamsProperties properties =
        new StreamsProperties(kafka, topics, settings.rounds().effort().budget());
    Cluster.awaitForever(kafka, LOG::warn);
    Admin admin = Admin.create(kafka.admin());
    closers.push(() -> admin.close(Duration.ZERO));
    try {
      ClusterView cluster = new ClusterView(admin, topics);
      Continuity continuity = new Continuity(cluster, kafka, topics);
      TopicSetup.Result setup = prepare(cluster, continuity, kafka, settings);
      Layout layout = setup.layout();
      Meters meters = new Meters(metrics);
      AnswerCache cache = new AnswerCache(settings.cacheBytes());
      int maxReject = Math.min(setup.maxRejectBytes(), properties.maxRequestBytes());
      Topology topology =
          new AttributionTopology(
                  topics,
                  settings.rounds(),
                  new Intake(kafka.wire(), layout.partitions(Topics.Role.INPUT)),
                  registry,
                  new Output(
                      kafka.wire(),
                      settings.format(),
                      topics.updates(),
                      settings.rounds(),
                      registry),
                  new Output(
                      kafka.wire(), settings.format(), topics.topK(), settings.rounds(), registry),
                  new RejectRecords(topics.events(), maxReject),
                  cache,
                  meters,
                  new Handover(continuity, topics.events(), layout),
                  Turns::ofThisThread)
              .build();
      StoreMemory memory = new StoreMemory(settings.storeBytes());
      closers.push(
          () -> {
            if (!stuck) {
              memory.close();
            }
          });
      StateFolder folder =
          new StateFolder(properties.stateParent(settings.stateFolder()), cluster, layout);
      StreamClients clients =
          new StreamClients(
              properties.transactionTimeout(), () -> continuity.beginInputCheck(layout));
      streams = create(topology, properties.complete(folder, memory), clients, folder);
      if (!folder.takeNote(setup.deleteRetention())) {
        streams.cleanUp();
      }
      watch = new ClusterWatch(cluster, kafka, continuity, layout, this::fail);
      closers.push(watch::close);
      KafkaStreamsMetrics streamsMetrics = new KafkaStreamsMetrics(streams);
      closers.push(streamsMetrics::close);
      meters.gauge("banzhaf.lag", "Input offsets that no instance has committed", watch::lag);
      meters.gauge("banzhaf.partitions.restoring", "Partitions being restored", restores::count);
      meters.gauge("banzhaf.cache.bytes", "Heap taken by cached answers", cache::bytes);
      meters.gauge("banzhaf.store.memory.bytes", "Memory taken by RocksDB", memory::usedBytes);
      Diagnosis diagnosis =
          new Diagnosis(kafka, topics, folder.path(), () -> continuity.checkTopics(layout));
      run(diagnosis, () -> streamsMetrics.bindTo(metrics));
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  /** Checks first, so that a topic that was deleted is not quietly made anew. */
  private static TopicSetup.Result prepare(
      ClusterView cluster, Continuity continuity, KafkaSettings kafka, ProcessorSettings settings) {
    while (true) {
      try {
        new Coordinators(cluster, kafka).await();
        continuity.check(partition -> true);
        return new TopicSetup(cluster, kafka, cluster.topics()).prepare(settings.partitions());
      } catch (InterruptException e) {
        throw e;
      } catch (KafkaException | ClusterException e) {
        if (!(e instanceof RetriableException) && !Diagnosis.mayPass(e)) {
          throw e instanceof ClusterException
              ? e
              : ClusterException.of("set up the topics", kafka, e);
        }
        LOG.warn("waiting for the cluster to set up the topics: {}", e.getMessage());
        Cluster.pause();
        Cluster.awaitForever(kafka, LOG::warn);
      }
    }
  }

  private KafkaStreams create(
      Topology topology, Map<String, Object> config, StreamClients clients, StateFolder folder)
      throws IOException {
    KafkaStreams created;
    try {
      created = new KafkaStreams(topology, new StreamsConfig(config), clients);
    } catch (StreamsException e) {
      if (String.valueOf(e.getMessage()).contains("same state directory")) {
        throw new IOException("another processor is using " + folder.path(), e);
      }
      throw e;
    }
    closers.push(() -> stop(created, folder));
    return created;
  }

  /** Streams' own metrics exist only once its tasks do, so they are bound at the first RUNNING. */
  private void run(Diagnosis diagnosis, Runnable bindMetrics) {
    streams.setGlobalStateRestoreListener(restores);
    streams.setUncaughtExceptionHandler(thrown -> failed(thrown, diagnosis));
    streams.setStateListener(
        (now, before) -> {
          LOG.debug("{} after {}", now, before);
          if (now == KafkaStreams.State.RUNNING && hasRun.complete(null)) {
            bindMetrics.run();
          } else if (now == KafkaStreams.State.ERROR) {
            failure.complete(new ClusterException("Kafka Streams stopped; --verbose shows why"));
          }
        });
    streams.start();
  }

  private StreamThreadExceptionResponse failed(Throwable thrown, Diagnosis diagnosis) {
    if (!stopping && !failure.isDone()) {
      if (Diagnosis.mayPass(thrown)) {
        LOG.warn("a transaction was lost, and its work is done again: {}", thrown.getMessage());
        return StreamThreadExceptionResponse.REPLACE_THREAD;
      }
      fail(diagnosis.cause(thrown));
    }
    return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
  }

  private void fail(Throwable cause) {
    if (!stopping) {
      failure.complete(cause);
    }
  }

  /** Whether it is at work: it has its partitions and their state, and waits for no server. */
  public boolean ready() {
    return streams.state() == KafkaStreams.State.RUNNING
        && restores.count() == 0
        && !failure.isDone()
        && !watch.brokerAway()
        && !registry.waiting();
  }

  /** Completes with the cause if the processor stops by itself. */
  public CompletableFuture<Throwable> failure() {
    return failure.copy();
  }

  /** Commits what is done, and hands its partitions to the other instances. */
  @Override
  public void close() {
    stopping = true;
    registry.stop();
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }

  private void stop(KafkaStreams running, StateFolder folder) {
    boolean current = hasRun.isDone() && restores.count() == 0 && !watch.brokerAway();
    CloseOptions options =
        CloseOptions.timeout(failure.isDone() ? FAILED_STOP_TIMEOUT : STOP_TIMEOUT)
            .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP);
    if (!running.close(options)) {
      if (!failure.isDone()) {
        LOG.warn("stopped before the last commit; the next start repeats that work");
      }
      stuck = true; // RocksDB may still be using its memory
    } else if (current && !failure.isDone()) {
      folder.leaveNote();
    }
  }
}
