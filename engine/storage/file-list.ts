import { FIL_NULL, listBaseStruct, listNodeStruct, NULL_ADDRESS, type Address } from '../bytes/pointers';
import type { Placed } from '../bytes/struct';
import type { MiniTransaction } from './mini-transaction';
import type { Space } from './space';

const orNone = (address: Address): Address | undefined => (address.page === FIL_NULL ? undefined : address);

/** One of InnoDB's doubly linked lists, for changing. Its base and its nodes lie anywhere in one tablespace. */
export class FileList {
  constructor(
    private readonly mtr: MiniTransaction,
    private readonly space: Space,
    private readonly base: Address,
  ) {}

  get length(): number {
    return this.read(this.base, listBaseStruct.length);
  }

  get first(): Address | undefined {
    return orNone(this.read(this.base, listBaseStruct.first));
  }

  get last(): Address | undefined {
    return orNone(this.read(this.base, listBaseStruct.last));
  }

  after(node: Address): Address | undefined {
    return orNone(this.read(node, listNodeStruct.next));
  }

  before(node: Address): Address | undefined {
    return orNone(this.read(node, listNodeStruct.prev));
  }

  initialise(): void {
    this.write(this.base, listBaseStruct.length, 0);
    this.join(undefined, undefined);
  }

  addFirst(node: Address): void {
    this.insert(undefined, node, this.first);
  }

  addLast(node: Address): void {
    this.insert(this.last, node, undefined);
  }

  addAfter(previous: Address, node: Address): void {
    this.insert(previous, node, this.after(previous));
  }

  /** The node keeps its own links. */
  remove(node: Address): void {
    this.join(this.before(node), this.after(node));
    this.resize(-1);
  }

  /** Drops the `count` nodes that follow `newLast`; with none, all of them. */
  cutAfter(newLast: Address | undefined, count: number): void {
    this.join(newLast, undefined);
    this.resize(-count);
  }

  private insert(previous: Address | undefined, node: Address, next: Address | undefined): void {
    this.join(previous, node);
    this.join(node, next);
    this.resize(1);
  }

  /** Makes two nodes neighbours. The base stands in for one that is missing. */
  private join(left: Address | undefined, right: Address | undefined): void {
    this.write(left ?? this.base, left ? listNodeStruct.next : listBaseStruct.first, right ?? NULL_ADDRESS);
    this.write(right ?? this.base, right ? listNodeStruct.prev : listBaseStruct.last, left ?? NULL_ADDRESS);
  }

  private resize(by: number): void {
    this.write(this.base, listBaseStruct.length, this.length + by);
  }

  private read<Value>({ page, offset }: Address, member: Placed<Value>): Value {
    return member.read(this.mtr.page(this.space, page), offset);
  }

  private write<Value>({ page, offset }: Address, member: Placed<Value>, value: Value): void {
    member.write(this.mtr, this.mtr.page(this.space, page), value, offset);
  }
}
