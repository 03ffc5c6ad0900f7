package dev.banzhaf.cli;

import dev.banzhaf.stream.client.KafkaSettings;
import dev.banzhaf.stream.client.Topics;
import dev.banzhaf.web.Dashboard;
import dev.banzhaf.web.Probes;
import dev.banzhaf.web.WebServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where the HTTP server listens, and who may use it. */
final class HttpOptions {
  /** There is no flag for the token itself, since others can read a process's arguments. */
  private static final String TOKEN_VARIABLE = "BANZHAF_HTTP_TOKEN";

  /** What the page repeats in its commands. Never -X, or a URL that may hold a password. */
  private static final List<String> SHOWN_FLAGS =
      List.of("--topic-prefix", "--input-topic", "--schema-registry-url", "--kafka-config");

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--http-port",
      paramLabel = "PORT",
      defaultValue = "8080",
      description =
          "Port of the dashboard, probes and metrics; 0 takes a free one (default: 8080).")
  private int port;

  @Option(
      names = "--http-host",
      paramLabel = "ADDRESS",
      defaultValue = "127.0.0.1",
      description =
          "Address to serve HTTP on (default: 127.0.0.1). One beyond loopback needs a token or"
              + " --http-no-token.")
  private String host;

  @Option(
      names = "--http-token-file",
      paramLabel = "FILE",
      description =
          "File with the token that HTTP clients must send (default: the variable "
              + TOKEN_VARIABLE
              + ").")
  private @Nullable Path tokenFile;

  @Option(
      names = "--http-no-token",
      description = "Let anyone who can reach --http-host read every answer.")
  private boolean open;

  /**
   * Starts the server.
   *
   * @throws IOException with a message that names the flag to change, when it cannot listen
   */
  WebServer start(Probes probes) throws IOException {
    InetSocketAddress address = address();
    String token = token();
    if (token != null && open) {
      throw usage("--http-no-token contradicts --http-token-file and " + TOKEN_VARIABLE);
    }
    if (token == null && !open && !address.getAddress().isLoopbackAddress()) {
      throw usage(
          ("--http-host %s is beyond loopback: give a token with --http-token-file or %s, or"
                  + " choose --http-no-token")
              .formatted(host, TOKEN_VARIABLE));
    }
    try {
      return WebServer.start(address, token, probes);
    } catch (IOException e) {
      throw new IOException(
          "cannot serve HTTP on %s:%d (%s): choose another --http-port or --http-host"
              .formatted(host, port, e.getMessage()),
          e);
    }
  }

  /** Adds the dashboard to a server, which stops it when it stops. */
  Dashboard serveDashboard(WebServer server, KafkaSettings settings, Topics topics) {
    List<String> flags = new ArrayList<>();
    if (!settings.bootstrapServers().matches("(localhost|127\\.0\\.0\\.1):9092")) {
      Collections.addAll(flags, "--bootstrap-servers", settings.bootstrapServers());
    }
    for (String name : SHOWN_FLAGS) {
      OptionSpec option = command.findOption(name);
      for (String value : option == null ? List.<String>of() : option.originalStringValues()) {
        Collections.addAll(flags, name, value.matches(".*//.*[@?].*") ? "URL" : value);
      }
    }
    return server.serveDashboard(settings, topics, flags);
  }

  private InetSocketAddress address() {
    if (port < 0 || port > 65_535) {
      throw usage("--http-port must be from 0 to 65535, not " + port);
    }
    try {
      return new InetSocketAddress(InetAddress.getByName(host), port);
    } catch (UnknownHostException e) {
      throw usage("--http-host " + host + " is not a known name or an address");
    }
  }

  private @Nullable String token() {
    if (tokenFile == null) {
      String token = System.getenv().getOrDefault(TOKEN_VARIABLE, "");
      return token.isBlank() ? null : checked(token, TOKEN_VARIABLE);
    }
    try {
      return checked(Files.readString(tokenFile), "--http-token-file " + tokenFile);
    } catch (IOException e) {
      throw usage("--http-token-file " + tokenFile + " is not a readable text file");
    }
  }

  private String checked(String text, String source) {
    String token = text.strip();
    if (!token.matches("[!-~]{1,1024}")) {
      throw usage(source + " must hold one token of 1 to 1024 ASCII characters, with no spaces");
    }
    return token;
  }

  private ParameterException usage(String message) {
    return new ParameterException(command.commandLine(), message);
  }
}
