debian fonts-inter fonts-jetbrains-mono
