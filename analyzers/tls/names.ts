// The names of TLS's numbers, spelled as in Zeek's logs.
import { CIPHER_SUITES } from './cipher-suites.js';

/** In `list`, a hexadecimal number gives the code of the next name, and the names after it count up. */
function registry(list: string, expand = (name: string): string => name): (code: number) => string {
  let names: Map<number, string> | undefined;
  function read(): Map<number, string> {
    const table = new Map<number, string>();
    let code = 0;
    for (const word of list.trim().split(/\s+/)) {
      if (word.startsWith('0x')) code = Number(word);
      else table.set(code++, expand(word));
    }
    return table;
  }
  return (code) => (names ??= read()).get(code) ?? (isGrease(code) ? greaseName(code) : `unknown-${code}`);
}

/** RFC 8701 reserves these, so that peers stay tolerant of what they do not know. */
const isGrease = (code: number): boolean => (code & 0x0f) === 0x0a && code >> 8 === (code & 0xff);
const greaseName = (code: number): string => `grease_0x${code.toString(16).toUpperCase().padStart(4, '0')}`;

const finalVersionName = registry(`
  0x0002 SSLv2 0x0300 SSLv3 TLSv10 TLSv11 TLSv12 TLSv13 0xfefc DTLSv13 DTLSv12 0xfeff DTLSv10`);

export const versionName = (code: number): string =>
  code >> 8 === 0x7f ? `TLSv13-draft${code & 0xff}` : finalVersionName(code);

export const cipherName = registry(CIPHER_SUITES, (name) => (name.startsWith('SSL') ? name : `TLS_${name}`));

export const groupName = registry(`
  0x01 sect163k1 sect163r1 sect163r2 sect193r1 sect193r2 sect233k1 sect233r1 sect239k1 sect283k1 sect283r1 sect409k1
    sect409r1 sect571k1 sect571r1 secp160k1 secp160r1 secp160r2 secp192k1 secp192r1 secp224k1 secp224r1 secp256k1
    secp256r1 secp384r1 secp521r1 brainpoolP256r1 brainpoolP384r1 brainpoolP512r1 x25519 x448 brainpoolP256r1tls13
    brainpoolP384r1tls13 brainpoolP512r1tls13 GC256A GC256B GC256C GC256D GC512A GC512B GC512C curveSM2
  0x0100 ffdhe2048 ffdhe3072 ffdhe4096 ffdhe6144 ffdhe8192
  0x0200 MLKEM512 MLKEM768 MLKEM1024
  0x11eb SecP256r1MLKEM768 X25519MLKEM768 SecP384r1MLKEM1024 curveSM2MLKEM768
  0x6399 X25519Kyber768Draft00 SecP256r1Kyber768Draft00
  0xff01 arbitrary_explicit_prime_curves arbitrary_explicit_char2_curves`);

export const alertName = registry(`
  0x00 close_notify 0x0a unexpected_message 0x14 bad_record_mac decryption_failed record_overflow
  0x1e decompression_failure 0x28 handshake_failure no_certificate bad_certificate unsupported_certificate
    certificate_revoked certificate_expired certificate_unknown illegal_parameter unknown_ca access_denied decode_error
    decrypt_error too_many_cids_requested
  0x3c export_restriction 0x46 protocol_version insufficient_security 0x50 internal_error 0x56 inappropriate_fallback
  0x5a user_canceled 0x64 no_renegotiation 0x6d missing_extension unsupported_extension certificate_unobtainable
    unrecognized_name bad_certificate_status_response bad_certificate_hash_value unknown_psk_identity
    certificate_required general_error
  0x78 no_application_protocol ech_required`);

export const extensionName = registry(`
  0x00 server_name max_fragment_length client_certificate_url trusted_ca_keys truncated_hmac status_request
    user_mapping client_authz server_authz cert_type supported_groups ec_point_formats srp signature_algorithms use_srtp
    heartbeat application_layer_protocol_negotiation status_request_v2 signed_certificate_timestamp
    client_certificate_type server_certificate_type padding encrypt_then_mac extended_master_secret token_binding
    cached_info tls_lts compress_certificate record_size_limit pwd_protect pwd_clear password_salt ticket_pinning
    tls_cert_with_extern_psk delegated_credential session_ticket TLMSP TLMSP_proxying TLMSP_delegate
    supported_ekt_ciphers key_share_old pre_shared_key early_data supported_versions cookie psk_key_exchange_modes
  0x2f certificate_authorities oid_filters post_handshake_auth signature_algorithms_cert key_share transparency_info
    connection_id_deprecated connection_id external_id_hash external_session_id quic_transport_parameters
    ticket_request dnssec_chain sequence_number_encryption_algorithms rrc tls_flags
  0x3374 next_protocol_negotiation 0x4469 application_settings_old 0x44cd application_settings
  0x754f channel_id channel_id_new 0xfd00 ech_outer_extensions 0xfe0d encrypted_client_hello
  0xff01 renegotiation_info 0xffce encrypted_server_name`);
