import { Bytes, type Stream } from 'wirepac/parse/v1';
import { Context, type Events, type Field, streamEncapsulated, streamMultipart } from '../../generated/mime.js';
import { type Sink, TEXT_CODINGS, TextDecoding } from './codings.js';
import { FileContent } from './file-content.js';
import type { Message } from './message.js';
import { parametersOf, stringOf } from './values.js';

/** The fields that say what an entity's content is. */
export class Description {
  type: string | undefined;
  disposition: string | undefined;
  range: string | undefined;
  transferEncoding: string | undefined;
  /** Of the content, if that is known and no coding changes it. */
  size: number | undefined;
}

const PART_FIELDS = new Map<string, 'type' | 'disposition' | 'range' | 'transferEncoding'>([
  ['content-type', 'type'],
  ['content-disposition', 'disposition'],
  ['content-range', 'range'],
  ['content-transfer-encoding', 'transferEncoding'],
]);

const COMPOSITE = /^(?:(multipart)\/|message\/rfc822)/i;
/** RFC 2046 allows 70. */
const MAX_BOUNDARY_BYTES = 1024;

/** Where an entity's content goes: into a file, or if it holds other entities into their parser. */
export function openEntity(message: Message, description: Description, depth: number): Sink {
  const { session } = message;
  const { type = '', transferEncoding } = description;
  const composite = COMPOSITE.exec(type);
  if (composite && depth >= session.limits.entityDepth) session.weird('exceeded_mime_max_depth');
  else if (composite?.[1]) {
    const boundary = parametersOf(type).get('boundary');
    if (boundary?.length && boundary.length <= MAX_BOUNDARY_BYTES) return new Composite(message, boundary, depth + 1);
    session.weird('HTTP_bad_multipart_boundary');
  } else if (composite) return new Composite(message, undefined, depth + 1);

  const file = new FileContent(message, description);
  const coding = transferEncoding && TEXT_CODINGS.get(transferEncoding.trim().toLowerCase());
  return coding ? new TextDecoding(coding, file) : file;
}

/** A multipart entity, or without a boundary an encapsulated message. */
class Composite implements Sink, Events {
  private stream: Stream<unknown>;
  private description = new Description();
  private part: Sink | undefined;

  constructor(
    private readonly message: Message,
    private readonly boundary: Bytes | undefined,
    private readonly depth: number,
  ) {
    this.stream = this.open();
  }

  write(data: Bytes): void {
    this.stream.write(data.data, data.start, data.end);
    if (this.part instanceof FileContent) this.part.anticipate(this.stream.unparsed);
  }

  /** A gap may have held delimiters, so it ends a part, and the next delimiter begins another. */
  gap(length: number): void {
    this.passUndecided();
    this.part?.gap(length);
    if (this.boundary === undefined) return this.stream.gap(length);
    this.part_end();
    this.stream = this.open();
  }

  end(): void {
    this.passUndecided();
    this.stream.stop();
    this.part_end();
  }

  field({ name, value }: Field): void {
    const { valueBytes } = this.message.session.limits;
    const key = PART_FIELDS.get(stringOf(name, valueBytes).trim().toLowerCase());
    if (key) this.description[key] = stringOf(value, valueBytes);
  }

  content(data: Bytes): void {
    if (data.length > 0) (this.part ??= openEntity(this.message, this.description, this.depth)).write(data);
  }

  part_end(): void {
    this.part?.end();
    this.part = undefined;
    this.description = new Description();
  }

  /** What looked like the start of a delimiter was content after all. */
  private passUndecided(): void {
    if (this.part) this.content(this.stream.unparsed);
  }

  private open(): Stream<unknown> {
    const { boundary } = this;
    const context = new Context({ events: this });
    return boundary ? streamMultipart({}, { boundary }, context) : streamEncapsulated({}, context);
  }
}
