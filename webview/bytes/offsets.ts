import { useStore } from '../state/store';
import { decimalOffset, hexOffset, type OffsetText } from './field-text';

/** Writes offsets as the user's setting asks. */
export function useOffsetText(): OffsetText {
  return useStore((state) => state.setup.offsets) === 'hex' ? hexOffset : decimalOffset;
}
