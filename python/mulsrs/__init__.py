"""Plan parcel freight on a city's metro."""
