import batisjs.BatisjsRecorder;
import java.io.File;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.datasource.pooled.PooledDataSource;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.*;
import org.apache.ibatis.transaction.jdbc.JdbcTransactionFactory;

/** Prints the CPU time of a Java call without the recorder, with all its samples kept, and while it keeps every call. */
public class RecorderCost {
  public static class Item {
    public Long id;
    public String name;
    public BigDecimal price;
    public Integer stock;
  }

  public interface Items {
    @Select("select * from item where id <= #{id}")
    List<Item> upTo(Item last);
  }

  public static void main(String[] args) throws Exception {
    File file = File.createTempFile("calls", ".jsonl");
    file.deleteOnExit();
    SqlSessionFactory[] factories = {
      factory(BatisjsRecorder.to(null)),
      factory(BatisjsRecorder.to(file.getPath())),
      factory(BatisjsRecorder.to(file.getPath()).samples(Integer.MAX_VALUE).maxFileBytes(Long.MAX_VALUE)),
    };
    for (int rows : new int[] {1, 100}) {
      double[][] times = new double[3][15];
      for (int round = -15; round < 15; round++) {
        for (int i = 0; i < 3; i++) times[i][Math.max(round, 0)] = microseconds(factories[i], rows, rows == 1 ? 2000 : 60);
      }
      for (double[] rounds : times) Arrays.sort(rounds);
      System.out.printf("%d rows: off %.1f, on %.1f, kept %.1f microseconds%n", rows, times[0][7], times[1][7], times[2][7]);
    }
  }

  static double microseconds(SqlSessionFactory factory, long rows, int calls) {
    Item last = new Item();
    last.id = rows;
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    for (int i = 0; i < calls; i++) {
      try (SqlSession session = factory.openSession(true)) {
        if (session.getMapper(Items.class).upTo(last).size() != rows) throw new AssertionError("Rows are missing.");
      }
    }
    return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1000.0 / calls;
  }

  static SqlSessionFactory factory(BatisjsRecorder recorder) throws Exception {
    PooledDataSource source = new PooledDataSource("org.sqlite.JDBC", "jdbc:sqlite::memory:", null);
    Configuration configuration = new Configuration(new Environment("bench", new JdbcTransactionFactory(), source));
    configuration.addMapper(Items.class);
    SqlSessionFactory factory = new SqlSessionFactoryBuilder().build(configuration);
    try (SqlSession session = factory.openSession(true); java.sql.Statement sql = session.getConnection().createStatement()) {
      sql.execute("create table item (id integer primary key, name text, price decimal, stock integer)");
      for (int id = 1; id <= 100; id++) sql.execute("insert into item values (" + id + ", 'Item " + id + "', 19.9, 5)");
    }
    recorder.install(factory);
    return factory;
  }
}
