// What is left to node:crypto, which is loaded at the first certificate.
import type { X509Certificate } from 'node:crypto';
import type { Bytes } from 'wirepac/parse/v1';
import type { X509Row } from './log.js';

const KEY_TYPES: Readonly<Record<string, string>> = { rsa: 'rsa', dsa: 'dsa', ec: 'ecdsa' };

export function fingerprintOf(der: Bytes): string {
  return process.getBuiltinModule('node:crypto').hash('sha256', der.view());
}

export function openCertificate(der: Bytes): X509Certificate | undefined {
  const { X509Certificate } = process.getBuiltinModule('node:crypto');
  return unlessRefused(() => new X509Certificate(der.view()));
}

/** The columns about the public key. A kind of key that OpenSSL does not know has none. */
export function describeKey(der: Bytes): X509Row {
  const certificate = openCertificate(der);
  const key = unlessRefused(() => certificate?.publicKey);
  const type = KEY_TYPES[key?.asymmetricKeyType ?? ''];
  if (key === undefined || type === undefined) return {};
  const { modulusLength, publicExponent, namedCurve } = key.asymmetricKeyDetails ?? {};
  // The legacy object is slow to build, so it is asked only about a curve that is spelled out, not named.
  const bits =
    modulusLength ?? namedCurve?.match(/\d{3}/)?.[0] ?? unlessRefused(() => certificate?.toLegacyObject().bits);
  return {
    'certificate.key_type': type,
    'certificate.key_length': bits === undefined ? undefined : Number(bits),
    'certificate.exponent': publicExponent?.toString(),
    'certificate.curve': namedCurve,
  };
}

function unlessRefused<Value>(decode: () => Value): Value | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}
