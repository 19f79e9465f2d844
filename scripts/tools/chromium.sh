debian chromium
ln -s "$(command -v chromium)" chromium
