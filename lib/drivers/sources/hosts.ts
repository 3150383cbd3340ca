import { unescape } from 'node:querystring';
import type { Host } from '../driver';
import type { UrlParameter } from '../url-parameters';

/** Reads `a:1,[::1]:2`, and MySQL's `address=(host=a)(port=1)` and `(host=a,port=1)`. Undefined if malformed. */
export function readHosts(authority: string): { hosts: Host[]; parameters: UrlParameter[] } | undefined {
  const hosts: Host[] = [];
  const parameters: UrlParameter[] = [];
  for (const part of authority.match(/(?:\([^()]*\)|[^,])+/g) ?? []) {
    const text = part.trim();
    let host: string | undefined;
    let port: string | undefined;
    if (/^(?:address=)?\(.*\)$/is.test(text)) {
      for (const pair of text.slice(text.indexOf('(') + 1, -1).split(/\)\s*\(|,/)) {
        const [name, value] = splitAt(pair, '=').map((each = '') => unescape(each.trim())) as [string, string];
        if (name.toLowerCase() === 'host') host = value;
        else if (name.toLowerCase() === 'port') port = value;
        else if (!/^(?:type|protocol)$/i.test(name)) parameters.push([name, value]);
      }
      host ??= '';
    } else {
      const [, bracketed, plain, digits] = /^(?:\[([\w:.%]+)\]|([^\s:;=()[\]]*))(?::(\d*))?$/.exec(text) ?? [];
      host = bracketed ?? plain;
      if (host === undefined) return undefined;
      [host, port] = [unescape(host), digits];
    }
    if (port && !(/^\d+$/.test(port) && isPort(Number(port)))) return undefined;
    if (host || port) hosts.push({ host: host || 'localhost', port: port ? Number(port) : undefined });
  }
  return { hosts, parameters };
}

export const isPort = (port: number): boolean => Number.isInteger(port) && port > 0 && port <= 65_535;

/** The text before the first `separator`, and the text after it if there is one. */
export function splitAt(text: string, separator: string): [string, string | undefined] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + separator.length)];
}
