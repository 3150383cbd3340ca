// npx tsx __tests__/jvm/record-answers.ts
// Asks real Java for fixtures/java/library-answers.json. It needs JDK 17, and on CLASSPATH: Jackson with its module for
// java.time, hutool-core 5.8, commons-lang 2 and 3, commons-collections4, spring-core, Guava and MyBatis-Plus.
import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { writeFolder } from '../support/folders';
import { javaMethod, LIBRARY_CALLS } from './library-calls';

const RECORDER = `
import com.fasterxml.jackson.databind.*; import java.time.*; import java.util.*;
public class Recorder {
  static Object plain(Object value) {
    if (value == null || value instanceof Boolean) return value;
    if (value instanceof java.math.BigDecimal decimal) return decimal.toPlainString();
    if (value instanceof Date date) return String.valueOf(date.getTime());
    if (value instanceof Instant instant) return String.valueOf(instant.toEpochMilli());
    if (value instanceof LocalDateTime time) return String.valueOf(time.toInstant(ZoneOffset.UTC).toEpochMilli());
    if (value instanceof Map<?, ?> map) return plain(map.entrySet().stream().map(Object::toString).sorted().toList());
    if (value instanceof Set<?> set) return plain(set.stream().map(String::valueOf).sorted().toList());
    if (value instanceof Collection<?> items) return items.stream().map(Recorder::plain).toList();
    if (!value.getClass().isArray()) return value.toString();
    List<Object> items = new ArrayList<>();
    for (int i = 0; i < java.lang.reflect.Array.getLength(value); i++) items.add(plain(java.lang.reflect.Array.get(value, i)));
    return items;
  }
  public static void main(String[] none) throws Exception {
    ObjectMapper json = new ObjectMapper().registerModule(new com.fasterxml.jackson.datatype.jsr310.JavaTimeModule());
    JsonNode calls = json.readTree(System.in);
    Map<String, List<Object>> answers = new TreeMap<>();
    for (var method : Calls.class.getDeclaredMethods()) {
      for (JsonNode given : calls.get(Integer.parseInt(method.getName().substring(1)))) {
        Object[] values = new Object[given.size()];
        for (int i = 0; i < values.length; i++) values[i] = json.convertValue(given.get(i), json.constructType(method.getGenericParameterTypes()[i]));
        Object answer;
        try { answer = plain(method.invoke(null, values)); } catch (Throwable thrown) { answer = thrown.getCause() instanceof Error ? (Object) 0 : Map.of(); }
        answers.computeIfAbsent(method.getName().substring(1), name -> new ArrayList<>()).add(String.valueOf(answer).length() > 5000 ? 0 : answer);
      }
    }
    System.out.print(json.writer().with(com.fasterxml.jackson.core.json.JsonWriteFeature.ESCAPE_NON_ASCII).writeValueAsString(answers));
  }
}`;

const cwd = writeFolder({ 'Recorder.java': RECORDER });
const lines = LIBRARY_CALLS.map(javaMethod);
// A method that the real library lacks is left out.
for (let errors = ['']; errors.length > 0;) {
  writeFileSync(join(cwd, 'Calls.java'), `class Calls { ${lines.join('\n')} }`);
  const { stderr } = spawnSync('javac', ['-nowarn', '-proc:none', '-Xmaxerrs', '999', 'Calls.java', 'Recorder.java'], {
    cwd,
    encoding: 'utf8',
  });
  errors = stderr.match(/(?<=^Calls\.java:)\d+(?=: error)/gm) ?? [];
  for (const at of new Set(errors.map((line) => Number(line) - 1))) {
    console.log(`Java has no ${LIBRARY_CALLS[at]!.id}`);
    lines[at] = '';
  }
}
const flags = ['-Xmx256m', '-Duser.timezone=UTC', '-Duser.language=en', '-cp', `.${delimiter}${process.env.CLASSPATH}`];
const input = JSON.stringify(LIBRARY_CALLS.map(({ calls }) => calls));
const answers = JSON.parse(execFileSync('java', [...flags, 'Recorder'], { cwd, input, maxBuffer: 2 ** 26 }).toString());
const entries = LIBRARY_CALLS.flatMap(({ id }, at) =>
  answers[at] ? `${JSON.stringify(id)}: ${JSON.stringify(answers[at])}` : [],
);
writeFileSync(join(__dirname, '../../fixtures/java/library-answers.json'), `{\n${entries.join(',\n')}\n}\n`);
rmSync(cwd, { recursive: true });
