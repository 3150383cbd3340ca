import { DEFAULT_SETTINGS } from '../../settings/settings';
import type { JavaFile } from '../../java/java-file';
import { lineAt } from '../../java/outline';
import type { Report } from '../report';

const FACTORY_CODE = /\bnew\s+\w*SqlSessionFactory(Bean|Builder)\s*\(|\bConfigurationCustomizer\s+\w+\s*\(/;

/** Reports the Java code that sets a factory up, and gives the settings that plain setter calls there make. */
export function settingsInJava(files: readonly JavaFile[], report: Report): Record<string, boolean | number> {
  const settings: Record<string, boolean | number> = {};
  for (const { path, outline } of files) {
    const found = FACTORY_CODE.exec(outline.code);
    if (!found) continue;
    const own = [...outline.code.matchAll(/\.set([A-Z])(\w+)\(\s*(true|false|\d+)\s*\)/g)]
      .map(([, first, rest, value]) => [first!.toLowerCase() + rest!, JSON.parse(value!) as boolean | number] as const)
      .filter(([name]) => Object.hasOwn(DEFAULT_SETTINGS, name));
    Object.assign(settings, Object.fromEntries(own));
    const taken = own.length === 0 ? '' : ` Only ${own.map(([name]) => name).join(', ')} went into \`settings\`.`;
    report.add(
      'configuration',
      { file: path, line: lineAt(outline.code, found.index) },
      `Java code sets up a session factory here.${taken}`,
      'Add whatever it sets beyond the configuration files to `options` in index.ts.',
    );
  }
  return settings;
}
