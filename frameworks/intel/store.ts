import { type Address, Subnet, SubnetMap } from 'wirepac';
import type { IndicatorType, Item } from './read.js';

const NONE: readonly Item[] = [];

/** The items of all intel files. A lookup costs the same however many there are. */
export class Store {
  private readonly types = new Set<IndicatorType>();
  private readonly byText = new Map<IndicatorType, Map<string, Item[]>>();
  private readonly byNetwork = new SubnetMap<Item[]>();
  private readonly hashLengths = new Set<string>();

  add(item: Item): void {
    const { type, indicator } = item;
    this.types.add(type);
    if (indicator instanceof Subnet) return join(this.byNetwork, indicator, item);
    const texts = this.byText.get(type) ?? new Map<string, Item[]>();
    this.byText.set(type, texts);
    join(texts, indicator, item);
    if (type.endsWith('_HASH')) this.hashLengths.add(`${type} ${indicator.length}`);
  }

  has(...types: IndicatorType[]): boolean {
    return types.some((type) => this.types.has(type));
  }

  hasHashes(type: IndicatorType, digits: number): boolean {
    return this.hashLengths.has(`${type} ${digits}`);
  }

  findText(type: IndicatorType, text: string): readonly Item[] {
    return this.byText.get(type)?.get(text.toLowerCase()) ?? NONE;
  }

  findAddress(address: Address): readonly Item[] {
    const found = this.byNetwork.lookUp(address);
    return found.length === 0 ? NONE : found.flat();
  }
}

function join<Key>(
  map: { get(key: Key): Item[] | undefined; set(key: Key, items: Item[]): unknown },
  key: Key,
  item: Item,
): void {
  const known = map.get(key);
  if (known) known.push(item);
  else map.set(key, [item]);
}
