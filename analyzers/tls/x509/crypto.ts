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
  const key = unlessRefused(() => openCertificate(der)?.publicKey);
  const type = KEY_TYPES[key?.asymmetricKeyType ?? ''];
  if (key === undefined || type === undefined) return {};
  const { modulusLength, publicExponent, namedCurve } = key.asymmetricKeyDetails ?? {};
  const curveBits = namedCurve?.match(/\d{3}/)?.[0];
  return {
    'certificate.key_type': type,
    'certificate.key_length': curveBits === undefined ? modulusLength : Number(curveBits),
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
