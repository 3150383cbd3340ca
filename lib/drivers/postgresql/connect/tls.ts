import { createPrivateKey } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { ConnectionError, messageOf } from '../../../base/errors';
import type { Address } from '../../driver';
import type { UrlParameters } from '../../url-parameters';

const MODES = ['disable', 'allow', 'prefer', 'require', 'no-verify', 'verify-ca', 'verify-full'] as const;
const VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;
type Mode = (typeof MODES)[number];

export interface TlsSettings {
  /** Whether each attempt uses TLS. The second is made when the server turns the first away. */
  readonly attempts: readonly boolean[];
  readonly direct: boolean;
  readonly channelBinding: 'disable' | 'prefer' | 'require';
  /** Reads the files each time, so that a renewed certificate is picked up. */
  options(): ConnectionOptions;
}

interface Files {
  readonly root: string | undefined;
  readonly cert: string | undefined;
  readonly key: string | undefined;
  readonly crl: string | undefined;
  readonly passphrase: string | undefined;
}

export function readTls(address: Address): TlsSettings {
  const { parameters, ssl, style } = address;
  const files: Files = {
    root: parameters.text('sslrootcert'),
    cert: parameters.text('sslcert'),
    key: parameters.text('sslkey'),
    crl: parameters.text('sslcrl'),
    passphrase: parameters.text('sslpassword'),
  };
  const minVersion = parameters.choice('ssl_min_protocol_version', VERSIONS);
  const maxVersion = parameters.choice('ssl_max_protocol_version', VERSIONS);
  const direct = parameters.choice('sslNegotiation', ['postgres', 'direct']) === 'direct';
  const bindings = ['disable', 'prefer', 'require'] as const;
  const bindingNames = ['channelBinding', 'channel_binding'].map((name) => parameters.choice(name, bindings));
  const channelBinding = bindingNames.find(Boolean) ?? 'prefer';
  refuseJavaClasses(parameters);

  const written = style === 'jdbc' ? jdbcMode(parameters) : nativeMode(parameters, files, direct);
  const mode = ssl === undefined ? written : ssl === false ? 'disable' : 'verify-full';
  const insists = direct || channelBinding === 'require';
  if (mode === 'disable' && insists) parameters.error('TLS is off, but sslNegotiation or channelBinding needs it.');
  const optional = !insists && (mode === 'allow' || mode === 'prefer');

  return {
    attempts: mode === 'disable' ? [false] : optional ? [mode === 'prefer', mode === 'allow'] : [true],
    direct,
    channelBinding,
    options: () => ({
      ...trustOf(mode, files, style === 'jdbc'),
      ...identityOf(files, style === 'jdbc'),
      ...(minVersion && { minVersion }),
      ...(maxVersion && { maxVersion }),
      ...(typeof ssl === 'object' && (ssl as ConnectionOptions)),
    }),
  };
}

function jdbcMode(parameters: UrlParameters): Mode {
  // MySQL's spelling. The Java driver passes over it, but whoever wrote true wants TLS.
  const demanded = parameters.boolean('useSSL', 'requireSSL') ? 'require' : 'prefer';
  const fallback = parameters.boolean('ssl') ? 'verify-full' : demanded;
  const mode = parameters.choice('sslmode', MODES) ?? fallback;
  const trustsAll = parameters.text('sslfactory') === 'org.postgresql.ssl.NonValidatingFactory';
  if (!trustsAll || !mode.startsWith('verify')) return mode;
  if (parameters.text('sslmode') === undefined) return 'no-verify';
  parameters.error(`sslmode=${mode} asks for the check that NonValidatingFactory turns off. Remove one of them.`);
  return mode;
}

/** As pg reads it, which checks the certificate in every mode that does not say otherwise. */
function nativeMode(parameters: UrlParameters, files: Files, direct: boolean): Mode {
  const likeLibpq = parameters.boolean('uselibpqcompat');
  const flag = parameters.text('ssl') === 'no-verify' ? 'no-verify' : parameters.boolean('ssl');
  const implied = flag === true || direct || files.root || files.cert || files.key ? 'verify-full' : undefined;
  const inherited = flag === false ? undefined : MODES.find((mode) => mode === process.env.PGSSLMODE);
  const mode = parameters.choice('sslmode', MODES) ?? (flag === 'no-verify' ? flag : implied) ?? inherited ?? 'disable';
  return likeLibpq || mode === 'disable' || mode === 'no-verify' ? mode : 'verify-full';
}

function refuseJavaClasses(parameters: UrlParameters): void {
  const builtIn =
    /^org\.postgresql\.ssl\.(?:jdbc4\.)?(?:LibPQFactory|DefaultJavaSSLFactory|NonValidatingFactory|PGjdbcHostnameVerifier)$/;
  for (const name of [
    'sslfactory',
    'sslhostnameverifier',
    'sslpasswordcallback',
    'socketFactory',
    'authenticationPluginClassName',
  ]) {
    const value = parameters.text(name);
    if (value === undefined || builtIn.test(value)) continue;
    parameters.error(
      `The connection parameter "${name}" names a Java class, which can't run here. ` +
        'Use sslmode, sslrootcert, sslcert and sslkey, or pass a pg Pool as the dataSource.',
    );
  }
  if (parameters.choice('gssEncMode', ['disable', 'allow', 'prefer', 'require']) === 'require') {
    parameters.error('GSSAPI encryption is not supported. Use sslmode=verify-full in place of gssEncMode=require.');
  }
}

/** Where the Java driver looks for a file that the URL does not name. */
function usualFile(name: string): string | undefined {
  const folder =
    process.platform === 'win32' ? join(process.env.APPDATA ?? '', 'postgresql') : join(homedir(), '.postgresql');
  return existsSync(join(folder, name)) ? join(folder, name) : undefined;
}

function read(parameter: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw new ConnectionError(`The ${parameter} file can't be read: ${messageOf(cause)}`, { cause });
  }
}

const isPem = (bytes: Buffer): boolean => bytes.includes('-----BEGIN');

/** Java reads DER as well, and Node only PEM. */
function readCertificate(parameter: string, path: string): Buffer | string {
  const bytes = read(parameter, path);
  if (isPem(bytes)) return bytes;
  return `-----BEGIN CERTIFICATE-----\n${bytes.toString('base64').replace(/.{1,64}/g, '$&\n')}-----END CERTIFICATE-----\n`;
}

function trustOf(mode: Mode, files: Files, usualPlaces: boolean): ConnectionOptions {
  if (!mode.startsWith('verify') && !(mode === 'require' && files.root)) return { rejectUnauthorized: false };
  const root = files.root === 'system' ? undefined : files.root || (usualPlaces ? usualFile('root.crt') : undefined);
  return {
    rejectUnauthorized: true,
    ...(root && { ca: readCertificate('sslrootcert', root) }),
    ...(files.crl && { crl: read('sslcrl', files.crl) }),
    // Anyone can get a certificate from a public authority, so with those the name is always checked.
    ...(root && mode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}

function identityOf(files: Files, usualPlaces: boolean): ConnectionOptions {
  const { passphrase } = files;
  if (files.key && /\.(?:p12|pfx)$/i.test(files.key)) return { pfx: read('sslkey', files.key), passphrase };
  const cert = files.cert ?? (usualPlaces ? usualFile('postgresql.crt') : undefined);
  const key = files.key ?? (usualPlaces ? usualFile('postgresql.pk8') : undefined);
  if (!cert || !key) {
    if (files.cert || files.key) throw new ConnectionError('A client certificate needs both sslcert and sslkey.');
    return {};
  }
  const bytes = read('sslkey', key);
  const pem = createPrivateKey({ key: bytes, format: isPem(bytes) ? 'pem' : 'der', type: 'pkcs8', passphrase });
  return { cert: readCertificate('sslcert', cert), key: pem.export({ format: 'pem', type: 'pkcs8' }) };
}
