import { byId } from '../page/dom.ts';
import { recall, remember } from '../page/remembered.ts';

/** Whether the result has the room of the compiler's panels. */
export const isEnlarged = (): boolean => document.body.classList.contains('enlarged');

export function offerEnlarging(onShrink: () => void): void {
  const enlarge = (isOn: boolean): void => {
    document.body.classList.toggle('enlarged', isOn);
    byId('enlarge').textContent = isOn ? 'Shrink' : 'Enlarge';
  };
  enlarge(recall('enlarged') ?? false);
  byId('enlarge').onclick = () => {
    enlarge(!isEnlarged());
    remember('enlarged', isEnlarged());
    if (!isEnlarged()) onShrink();
  };
}
