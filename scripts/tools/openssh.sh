debian openssh-server openssh-client sudo
