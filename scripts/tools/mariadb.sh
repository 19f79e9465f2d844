debian mariadb-server-core
