import { readFileSync } from 'node:fs';
import type { SslOptions } from 'mysql2';
import { ConnectionError, messageOf } from '../../../base/errors';
import { isPlainObject } from '../../../base/support/values';
import type { Address } from '../../driver';
import type { UrlParameters } from '../../url-parameters';

/** Whose defaults a URL has: Connector/J's, those of MariaDB's connector, or mysql2's. */
export type UrlDefaults = 'mysql' | 'mariadb' | 'mysql2';

export interface TlsSettings {
  readonly demand: 'off' | 'preferred' | 'required';
  /** Reads the files each time, so that a renewed certificate is picked up. */
  options(): SslOptions;
}

const MODES = {
  DISABLED: 'off',
  PREFERRED: 'preferred',
  REQUIRED: 'encrypt',
  VERIFY_CA: 'ca',
  VERIFY_IDENTITY: 'identity',
  disable: 'off',
  trust: 'encrypt',
  'verify-full': 'identity',
  false: 'off',
  true: 'identity',
} as const;

type Mode = (typeof MODES)[keyof typeof MODES];

export function readTls({ parameters, ssl }: Address, flavour: UrlDefaults): TlsSettings {
  const native = readNativeOptions(parameters);
  const ca = parameters.text('serverSslCert', 'sslCa', 'ssl-ca');
  const cert = parameters.text('sslCert', 'ssl-cert');
  const key = parameters.text('sslKey', 'ssl-key');
  const keyStore = parameters.text('clientCertificateKeyStoreUrl', 'keyStore');
  const passphrase = parameters.text('clientCertificateKeyStorePassword', 'keyStorePassword', 'keyPassword');
  const keyStoreType = parameters.text('clientCertificateKeyStoreType', 'keyStoreType');
  const trustStore = parameters.text('trustCertificateKeyStoreUrl', 'trustStore');
  const versions = readVersions(parameters);
  const ciphers = parameters.text('tlsCiphersuites', 'enabledSslCipherSuites');
  const noSystemTrust = parameters.boolean('fallbackToSystemTrustStore') === false;
  parameters.accept(['trustCertificateKeyStoreType', 'trustCertificateKeyStorePassword', 'trustStoreType']);
  parameters.accept(['trustStorePassword', 'fallbackToSystemKeyStore']);

  const written = readMode(parameters, flavour, native === false ? false : native || ca || cert ? true : undefined);
  const given = (typeof ssl === 'object' ? ssl : ssl === undefined && native) || {};
  const mode = ssl === undefined ? written : ssl === false ? 'off' : 'identity';
  const verifies = (mode === 'ca' || mode === 'identity') && given.rejectUnauthorized !== false;
  if (verifies && (trustStore || noSystemTrust) && !ca && !given.ca) {
    parameters.error(
      "A Java trust store can't be read here. Export its certificate as PEM, and name it in serverSslCert.",
    );
  }
  const isPkcs12 = keyStoreType ? /^pkcs12$/i.test(keyStoreType) : /\.(?:p12|pfx)$/i.test(keyStore ?? '');
  if (mode !== 'off' && keyStore && !isPkcs12 && !given.cert) {
    parameters.error("A JKS key store can't be read here. Convert it to PKCS12, or use sslCert and sslKey.");
  }
  if (mode !== 'off' && ciphers && !given.ciphers) {
    parameters.error("Java's names for cipher suites can't be used here. Give OpenSSL's in the ssl option's ciphers.");
  }

  return {
    demand: mode === 'off' || mode === 'preferred' ? mode : 'required',
    options: () =>
      ({
        ...(ca && { ca: readPem('serverSslCert', ca) }),
        ...(cert && { cert: readPem('sslCert', cert) }),
        ...(key && { key: readPem('sslKey', key) }),
        ...(keyStore && isPkcs12 && { pfx: readFile('key store', keyStore) }),
        passphrase,
        ...versions,
        ...given,
        rejectUnauthorized: verifies,
        // Anyone can get a certificate from a public authority, so with those the name is always checked.
        verifyIdentity: verifies && (mode === 'identity' || !ca),
      }) as SslOptions,
  };
}

function readMode(parameters: UrlParameters, flavour: UrlDefaults, implied: boolean | undefined): Mode {
  const names = Object.keys(MODES) as (keyof typeof MODES)[];
  const [named] = ['sslMode', 'ssl-mode'].flatMap((name) => parameters.choice(name, names) ?? []);
  const use = parameters.boolean('useSSL');
  const demanded = parameters.boolean('requireSSL');
  const verify = parameters.boolean('verifyServerCertificate');
  const trustsAll = parameters.boolean('trustServerCertificate');
  const skipsName = parameters.boolean('disableSslHostnameVerification');
  if (named) return MODES[named];
  if ((use ?? implied) === false) return 'off';
  if (!use && !demanded && !verify && !implied) return flavour === 'mysql' ? 'preferred' : 'off';
  if (trustsAll || verify === false) return 'encrypt';
  if (flavour === 'mysql' && !implied) return verify ? 'ca' : 'encrypt';
  return skipsName ? 'ca' : 'identity';
}

/** mysql2's `ssl=true` or `ssl={"rejectUnauthorized":false}`. */
function readNativeOptions(parameters: UrlParameters): SslOptions | false | undefined {
  const text = parameters.text('ssl');
  if (text === undefined) return undefined;
  if (!text.startsWith('{')) return parameters.boolean('ssl') === false ? false : {};
  try {
    const options: unknown = JSON.parse(text);
    if (isPlainObject(options)) return options;
  } catch {
    // The parser's message would quote it, and it may hold a key.
  }
  parameters.error('The connection parameter "ssl" must be true, false or a JSON object.');
  return {};
}

function readVersions(parameters: UrlParameters): { minVersion?: string; maxVersion?: string } {
  const listed = parameters.text('tlsVersions', 'enabledTLSProtocols', 'enabledSslProtocolSuites')?.split(/[,;\s]+/);
  const versions = ['TLSv1.2', 'TLSv1.3'].filter((version) => listed?.includes(version));
  if (listed && versions.length === 0) parameters.error('The list of TLS versions must have TLSv1.2 or TLSv1.3.');
  return listed ? { minVersion: versions[0], maxVersion: versions.at(-1) } : {};
}

export const readPem = (parameter: string, value: string): Buffer | string =>
  value.startsWith('-----BEGIN') ? value : readFile(parameter, value);

function readFile(parameter: string, path: string): Buffer {
  try {
    return readFileSync(path.replace(/^file:(?:\/\/)?/, ''));
  } catch (cause) {
    throw new ConnectionError(`The ${parameter} file can't be read: ${messageOf(cause)}`, { cause });
  }
}
