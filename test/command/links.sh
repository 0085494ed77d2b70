# Outputs that are not plain files.
. test/support/tables.sh

case $CPPFLAGS in *SDG_PLAIN_C*) # ISO C knows neither links nor pipes
    begin "the plain C build takes a copy of an input for the input"
    cp "$data/plug.ini" copy.csv
    refuses "would overwrite the input" run "$data/plug.ini" output.csv=copy.csv
    end
    exit
    ;;
esac

begin "a link is written through, and permissions stay"
mkdir real
ln -s real/history.csv link.csv
solve plug output.csv=link.csv
chmod 600 real/history.csv
solve plug output.csv=link.csv
check [ -h link.csv ]
holds real/history.csv left.flux
check [ -n "$(find real/history.csv -perm 600)" ]
refuses "two outputs" run "$data/plug.ini" output.csv=new.csv output.fluxes=real/../new.csv
ln -s loop loop
exits 4 run "$data/plug.ini" output.csv=loop
end

begin "a pipe is written to once, and never replaced"
mkfifo pipe
cat pipe >piped.csv &
solve plug output.csv=pipe time.end=1 time.steps=3 output.checkpoint_every=1 && check [ -p pipe ] ||
    kill $!
wait
check [ "$(grep -c . piped.csv)" -eq 4 ]
end
