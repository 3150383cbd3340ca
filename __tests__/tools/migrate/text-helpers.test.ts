import { join } from 'node:path';
import { compileErrors, folderOf, importWritten, java, migrate } from './harness';

test('a project’s helpers over CharSequence are translated', () => {
  const { out } = migrate(
    folderOf(
      java({
        'mill.Texts': `import org.apache.commons.lang3.Strings; import cn.hutool.core.util.StrUtil; public class Texts {
          static boolean same(CharSequence a, CharSequence b) { return Strings.CS.equals(a, b); }
          static long[] longs(String text, CharSequence mark) { return StrUtil.splitToLong(text, mark); }
          static int[] ints(String text, CharSequence mark) { return StrUtil.splitToInt(text, mark); } }`,
        'mill.SackMapper': `import org.apache.commons.lang3.Strings; @Mapper public interface SackMapper {
          default boolean same(String a, String b) { return Texts.same(a, b); }
          default boolean alike(String a, String b) { return Strings.CI.equals(a, b); }
          default long sum(String text) { return Texts.longs(text, ",")[0] + Texts.ints(text, new StringBuilder(","))[1]; } }`,
      }),
    ),
  );
  expect(compileErrors(join(out, 'index.ts'), { allowImportingTsExtensions: true })).toEqual([]);
  const mapper = importWritten(out).SackMapper.prototype;
  expect([mapper.same('a', 'a'), mapper.same('a', 'A'), mapper.same(null, null)]).toEqual([true, false, true]);
  expect([mapper.alike('a', 'A'), mapper.alike('a', null)]).toEqual([true, false]);
  expect(mapper.sum('3, 4')).toBe(7);
});
