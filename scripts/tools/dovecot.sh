debian dovecot-imapd
