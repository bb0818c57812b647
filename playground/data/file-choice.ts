import { byId } from '../page/dom.ts';

/** Takes the files that are dropped anywhere on the page, or picked through its button. */
export function acceptFiles(onFiles: (files: readonly File[]) => void): void {
  const input = byId<HTMLInputElement>('file');
  byId('open').onclick = () => input.click();
  input.onchange = () => {
    onFiles([...(input.files ?? [])]);
    input.value = '';
  };
  const onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Otherwise the browser would open the file, or the editor paste it.
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle('dropping', event.type === 'dragover');
    if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) addEventListener(type, onDrag, { capture: true });
}

/** Takes the address that is entered in the page's dialog. */
export function acceptUrls(onUrl: (url: URL) => void): void {
  const input = byId<HTMLInputElement>('url');
  const dialog = byId<HTMLDialogElement>('url-dialog');
  byId('open-url').onclick = () => {
    dialog.showModal();
    input.select();
  };
  byId('url-close').onclick = () => dialog.close();
  dialog.onsubmit = () => onUrl(new URL(input.value));
}
