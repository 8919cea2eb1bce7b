import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.TableEnvironment;

/** Runs a file of Flink SQL as one job in this process, and prints each state that it enters. */
public class RunJob {
  public static void main(String[] args) throws Exception {
    String[] statements = Files.readString(Path.of(args[0])).strip().split(";\\s*");
    Configuration settings = new Configuration();
    for (String statement : statements) {
      if (!statement.startsWith("SET ")) continue;
      String[] setting = statement.substring(4).split("=", 2);
      settings.setString(setting[0], setting[1]);
    }
    TableEnvironment tables = TableEnvironment.create(settings);
    StatementSet inserts = tables.createStatementSet();
    for (String statement : statements) {
      if (statement.startsWith("INSERT ")) inserts.addInsertSql(statement);
      else if (!statement.startsWith("SET ")) tables.executeSql(statement);
    }
    JobClient job = inserts.execute().getJobClient().orElseThrow();
    for (JobStatus last = null; ; Thread.sleep(250)) {
      JobStatus state = job.getJobStatus().get();
      if (state != last) System.out.println(state);
      last = state;
    }
  }
}
